#!/usr/bin/env python3
"""inline_reexports.py FROM TO: copies rustdoc's JSON listings, so that each crate defines what it re-exports.

cargo-semver-checks reads one listing at a time, and takes an item that has moved to another crate for a missing one.
With a copy of the item, its fields, variants and impls in place, it holds the item to its release like any other.
"""

import json
import sys
from pathlib import Path
from typing import Any

Json = dict[str, Any]
# An item's kind and the path at which it is defined. Unlike its id, this is the same in every listing.
Name = tuple[str, ...]

# The keys under which a listing has the ids of an item's parts.
PARTS = {"fields", "variants", "tuple", "impls", "items", "implementations"}


def name_of(summary: Json) -> Name:
    return (summary["kind"], *summary["path"])


class Inliner:
    """Copies items of the other listings into one."""

    def __init__(self, listing: Json, others: dict[str, Json]) -> None:
        self.listing = listing
        self.others = others
        self.named = {name_of(summary): int(number) for number, summary in listing["paths"].items()}
        self.numbers: dict[tuple[str, int], int] = {}
        self.last = max(map(int, [*listing["index"], *listing["paths"]]))
        self.crates = {crate["name"]: int(number) for number, crate in listing["external_crates"].items()}

    def run(self) -> None:
        for item in list(self.listing["index"].values()):
            self.follow(item)

    def follow(self, item: Json) -> None:
        """If the item is a `pub use` of something in another listing, copies that."""
        if item["visibility"] != "public" or "use" not in item["inner"]:
            return
        summary = self.listing["paths"].get(str(item["inner"]["use"]["id"]))
        if summary is None or summary["path"][0] not in self.others:
            return
        crate = summary["path"][0]
        paths = self.others[crate]["paths"]
        self.copy(crate, next(int(number) for number in paths if name_of(paths[number]) == name_of(summary)))

    def copy(self, crate: str, number: int) -> int:
        """Copies an item with all its parts, and returns its id here."""
        here = self.renumber(crate, number)
        item = self.others[crate]["index"].get(str(number))
        if item is not None and str(here) not in self.listing["index"]:
            # It is entered before its parts are, since a part may lead back to it.
            entry = self.listing["index"][str(here)] = {**item, "id": here, "crate_id": 0, "links": {}}
            entry["inner"] = self.translate(crate, "inner", item["inner"])
            if isinstance(item["visibility"], dict):
                entry["visibility"] = "crate"
            if str(here) in self.listing["paths"]:
                self.listing["paths"][str(here)]["crate_id"] = 0
            self.follow(entry)
        return here

    def translate(self, crate: str, key: str, value: Any) -> Any:
        """Some of an item's JSON with the ids of this listing. Parts are copied; what is only mentioned is not."""
        if isinstance(value, dict):
            return {inner: self.translate(crate, inner, part) for inner, part in value.items()}
        if isinstance(value, list):
            return [self.translate(crate, key, part) for part in value]
        if isinstance(value, int) and key in PARTS:
            return self.copy(crate, value)
        if isinstance(value, int) and key == "id":
            return self.renumber(crate, value)
        return value

    def renumber(self, crate: str, number: int) -> int:
        """The id here of what has that id in another listing."""
        if (crate, number) not in self.numbers:
            self.last += 1
            summary = self.others[crate]["paths"].get(str(number))
            here = self.last if summary is None else self.named.setdefault(name_of(summary), self.last)
            if summary is not None:
                home = self.crates.get(summary["path"][0], 0)
                self.listing["paths"].setdefault(str(here), {**summary, "crate_id": home})
            self.numbers[crate, number] = here
        return self.numbers[crate, number]


def main() -> None:
    source, target = map(Path, sys.argv[1:])
    listings = {path.stem: json.loads(path.read_bytes()) for path in source.glob("*.json")}
    target.mkdir(exist_ok=True)
    for crate in listings:
        listing = json.loads((source / f"{crate}.json").read_bytes())
        Inliner(listing, {name: other for name, other in listings.items() if name != crate}).run()
        (target / f"{crate}.json").write_text(json.dumps(listing))


if __name__ == "__main__":
    main()
