"""A program that prints, as JSON, what an HDF5 file says about its trajectories.

On some damaged attributes the HDF5 library loops for ever, and no other thread can run meanwhile. So they
are read apart from Corridor, of which this imports nothing so as to start quickly.
"""

import json
import sys


def main(path: str) -> None:
    import h5py
    import numpy as np

    with h5py.File(path, "r") as file:
        table = file["trajectory"] if "trajectory" in file else None  # noqa: SIM401 (get hides damage)
        if not isinstance(table, h5py.Dataset):
            print(json.dumps({"columns": []}))
            return
        geometry = file.attrs.get("wkt_geometry")
        stated = {
            "columns": table.dtype.names or [],
            "rows": len(table),
            "fps": np.asarray(table.attrs["fps"], float).item() if "fps" in table.attrs else None,
            "x": str(table.attrs.get("x")),
            "geometry": geometry.decode() if isinstance(geometry, bytes) else geometry,
        }
    print(json.dumps(stated))


if __name__ == "__main__":
    main(sys.argv[1])
