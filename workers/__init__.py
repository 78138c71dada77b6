"""Whatever runs a job: the queue consumers, the solver process and the planner."""
