"""Speed and memory, each as a ratio to a yardstick measured in the same run."""

import argparse

from . import app_speed, library_speed, regression_speed

PARTS = {
    "peers": library_speed.peers,
    "scaling": library_speed.scaling,
    "intervals": library_speed.intervals,
    "populations": library_speed.populations,
    "wrapped_fits": library_speed.wrapped_fits,
    "regressions": regression_speed.regressions,
    "interval_views": app_speed.interval_views,
    "links": app_speed.links,
    "uploads": app_speed.uploads,
    "sliders": app_speed.sliders,
    "visitors": app_speed.visitors,
    "large_file": app_speed.large_file,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=list(PARTS), default=list(PARTS))
    for name in parser.parse_args().only:
        PARTS[name]()


if __name__ == "__main__":
    main()
