"""Replay, calibration, test-rig statistics and validation. Internal."""
