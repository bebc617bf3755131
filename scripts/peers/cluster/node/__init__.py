"""The stand-ins for a node: what runs pods as processes, probes them and measures them."""
