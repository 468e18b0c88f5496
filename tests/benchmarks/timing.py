import statistics
import time
import tracemalloc


def timed(work):
    started_s = time.perf_counter()
    result = work()
    return time.perf_counter() - started_s, result


def median_s(work, values):
    """`work` gets a new value each time, so that no cache answers for it."""
    return statistics.median(timed(lambda value=value: work(value))[0] for value in values)


def duration(seconds):
    return f"{seconds:.3g} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"


def show(what, figure, target="", is_met=True):
    print(f"  {what:<54}{figure:<44}{target}{'' if is_met else '  MISSED'}", flush=True)


def show_time(what, seconds, limit_s):
    show(what, duration(seconds), f"≤ {duration(limit_s)}", seconds <= limit_s)


def show_speed_up(what, ours_s, theirs_s, wanted):
    figure = f"{theirs_s / ours_s:.0f}× ({duration(ours_s)} against {duration(theirs_s)})"
    show(what, figure, f"≥ {wanted}×", theirs_s / ours_s >= wanted)


def peak_mb(work):
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6
