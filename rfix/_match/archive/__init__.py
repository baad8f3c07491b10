"""Many files at once: which of their QSOs are the same, and where each frequency comes from.

    files -> periods -> operations -> logs paired once with each -> every file's matches

`periods` cuts the files by time, so that nothing is paired against twenty years at once. In each
period `joining` gathers the Cabrillo and ADIF witnesses of each station's QSOs into an operation.
`fitting` pairs the operation with the logs that are its own, and `frequencies` tells each witness
what that means for it. `leftovers` adds what only a log has. `whole` takes these steps in turn.
"""
