"""The resolved solver: slow, plain and independent of the compiled one, which it checks. Internal.

`solver` steps through time. A step joins the `laminate`'s response, the faces' exchange with the
air (`surface`), the water on the module (`stream`) and its `supply`, under a `control`.
Arrays have the axes (cells along the flow, runs), and temperatures are in °C.
"""
