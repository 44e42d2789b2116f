"""How good the broadcast is: its accuracy, the system's promises, and the page that shows them."""
