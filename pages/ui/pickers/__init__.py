"""Controls that several views share, each giving one thing to work with."""
