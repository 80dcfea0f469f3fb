"""From one table and a sample sheet to a target for each condition.

The API joins the two (`sheet`, `joining`) and checks the request (`checking`). A worker does the rest (`conditions`).
"""
