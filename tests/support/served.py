"""A test case with a hub of its own under `sheaf serve`."""

from . import oai
from .programs import Case
from .servers import serving


class Served(Case):
    def serve(self, text, page_size=100):
        self.store.load(text)
        self.store.run("config", "page-size", page_size)
        self.base = self.enterContext(serving(self.store))

    def listed(self, prefix="oai_dc", **arguments):
        return [
            identifier.split(":", 2)[2]
            for identifier in oai.every(
                self.base,
                "ListIdentifiers",
                "//o:identifier/text()",
                metadataPrefix=prefix,
                **arguments,
            )
        ]
