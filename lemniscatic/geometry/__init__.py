"""From the user's curves to checked, resolved panels."""
