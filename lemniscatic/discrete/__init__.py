"""How a component gets its nodes, and the integrals over them."""
