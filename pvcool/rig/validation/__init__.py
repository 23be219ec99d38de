"""The five published studies, run through pvcool's solvers. Internal."""
