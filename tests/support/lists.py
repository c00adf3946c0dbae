"""A test case that makes, edits and searches lists."""

import json

from .programs import Case


class Lists(Case):
    def edit(self, *arguments, status=0, **options):
        """Gives the messages."""
        return self.store.run("list", *arguments, status=status, **options).stderr

    def make(self, name, *members, options=()):
        self.edit("create", name, *options)
        self.edit("add", name, "-", input="".join(f"{member}\n" for member in members))

    def show(self, name, *options):
        return json.loads(self.store.out("list", "show", name, "--json", *options))

    def column(self, name, key, *options):
        return [member[key] for member in self.show(name, *options)["members"]]

    def search(self, *arguments):
        return json.loads(self.store.out("search", "--json", *arguments))

    def hits(self, *arguments):
        """Own items by their ids, in the order found."""
        rows = self.store.rows("search", *arguments)
        return [row[0].removeprefix("oai:sheaf.invalid:") for row in rows]

    def facet(self, field, *arguments):
        counts = self.search("--facet", field, *arguments)["facets"][field]
        return {entry["value"]: entry["count"] for entry in counts}


def urns(*numbers):
    return [f"urn:x:{number}" for number in numbers]
