"""The duration from the centre of squares of several sizes, on a Dask cluster on this machine."""

from fractions import Fraction

from distributed import Client, LocalCluster

import walkform


def sweep(sizes: list[int]) -> dict[int, Fraction]:
    starts = [walkform.rectangle(size, size).at(size // 2, size // 2) for size in sizes]
    with (
        LocalCluster(
            n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address="127.0.0.1:0"
        ) as cluster,
        Client(cluster) as client,
    ):
        return dict(
            zip(sizes, client.gather(client.map(walkform.Walk.duration, starts)), strict=True)
        )


if __name__ == "__main__":
    for size, duration in sweep(list(range(20, 201, 20))).items():
        print(size, float(duration / size**2))
