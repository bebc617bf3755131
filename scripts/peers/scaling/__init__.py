"""The scenarios of autoscaling.py, with their loads and their fake provider."""
