"""Tables of records to a verdict for each row.

`rules.py` lists the rules in the order of docs/trust.md, and `findings.py` has what a rule can say. `verdicts.py` takes
all that was heard through assembly and the rules to the finished tables.

The rules share these words:

- A *series* is the records of one satellite and message, in order of time (`series.py`).
- A *track* is a part of a series that follows one satellite's orbit, give or take 3,000 km (`series.py`).
- A *stretch* is a part of a series in which each record agrees with the next (`stretches.py`).
- A *chain* is stretches that agree with each other, across whatever lies between them (`chains.py`).
- A *side* is the records that stand or fall together, before or after a step or a wrong day (`sides.py`).
"""
