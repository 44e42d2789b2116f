"""Tables of records to a verdict for each row.

`rules.py` lists the rules in the order of docs/trust.md, and `findings.py` has what a rule can say. `verdicts.py` takes
all that was heard through assembly and the rules to the finished tables.
"""
