"""Problems with independent references, and the scoring of any solver on them."""
