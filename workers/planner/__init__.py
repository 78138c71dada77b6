"""The mathematics: from a request to scored plans. It knows nothing of HTTP, SQL or queues."""

from workers.planner.errors import PlanningError
from workers.planner.job import solve
from workers.planner.mps import export_mps
from workers.planner.programs.background import solver_left_running
from workers.planner.warming import warm_up

__all__ = ["PlanningError", "export_mps", "solve", "solver_left_running", "warm_up"]
