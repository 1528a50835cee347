"""The formulas of the series route, each written once over the primitives of `space.Space`."""
