"""Every assumption, declared once, and the schemas made from those declarations. Internal."""
