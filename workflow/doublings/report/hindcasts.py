from doublings.tables.frames import Frames


def draw(tables: Frames) -> dict[str, bytes]:
    return {}
