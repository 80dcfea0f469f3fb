"""Incidents in rows that are moments of time.

`normal` says how the units wander when nothing is wrong, and `peaks` how much evidence that alone piles up.
`following` is the compiled step from one row to the next, and `tracker` groups its alarms into incidents.
`before`, `explanation` and `calling` rank and call the causes of one incident. `record` and `stream` put these
together, for a whole table and for rows as they come. `suspects` and `learning` find what is normal in a record.
"""
