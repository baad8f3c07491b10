"""Which records of two files are the same QSO, whatever an import has done to them.

The files are added one after the other to the `known` QSOs. For each, `stretches` finds where its
calls recur among those, `belief` says whether that is the same QSOs or the same stations worked
again, and `alignment` makes the pairs. No record is changed: how a pair differs stays to be seen.
"""
