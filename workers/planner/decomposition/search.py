from workers.planner.extensive import solve_extensive


def decompose(task):
    solve_extensive(task, task.measure)
