"""The resolved solver for users: a rig's temperatures layer by layer, and their plot. Internal."""
