"""The true value of every symbol in the paper's statements.

Each function returns a mapping from names to numbers, arrays or functions, for generic values of
the parameters. Its docstring is shown to readers of the audit. A statement is thus judged with the
true values of its ingredients, and a slip in one equation does not count against the next.
"""
