"""Many files at once. Each step has a folder, and the data passes them in this order:

| Step   | Takes                | Gives                                   |
|--------|----------------------|-----------------------------------------|
| read   | Paths, ZIPs, bytes   | Each file's records                     |
| group  | Records              | Operations                              |
| judge  | An operation         | A finding for each QSO, and questions   |
| decide | Findings and answers | What each QSO gets, and what is missing |
| write  | That                 | Copies, logbooks, lists and messages    |

A *record* is what one file says of one QSO. An *operation* is one station's QSOs of a few days.
"""
