"""Small sites to crawl, and a test case that does."""

from . import rdf
from .programs import Case
from .servers import scripted


def map_page(*members, about="#a", head="", more=""):
    links = "".join(f'<a rel="ore:aggregates" href="{member}">m</a>' for member in members)
    return rdf.rdfa(
        f'<link rel="ore:describes" href="{about}"><div about="{about}">{links}{more}</div>', head
    )


def site(pages):
    """Serves HTML by path and query; a function answers for itself."""

    def script(request):
        page = pages.get(request.path)
        if callable(page):
            page(request)
        else:
            request.reply(page or "", 200 if page else 404, "text/html")

    return script


def moved(location):
    return lambda request: request.reply("", 302, Location=location)


def typed(body, media_type, **headers):
    return lambda request: request.reply(body, media_type=media_type, **headers)


def answering(status, **headers):
    return lambda request: request.reply("", status, **headers)


class Crawling(Case):
    """One site for the whole of a test. Its `pages` may change between crawls."""

    def setUp(self):
        super().setUp()
        self.pages = {}
        self.server = self.enterContext(scripted(site(self.pages)))
        self.url = self.server.url

    def arguments(self, *options, start="/"):
        return "crawl", self.url + start, "--delay", 0, "--retries", 0, *options

    def crawl(self, pages, *options, status=0, start="/"):
        """Gives the messages, and sets `requests` to those besides robots.txt."""
        self.pages.update(pages)
        self.server.requests.clear()
        errors = self.store.fails(*self.arguments(*options, start=start), status=status)
        self.requests = sorted(path for path in self.server.requests if path != "/robots.txt")
        return errors

    def gathered(self):
        items = self.store.items().items()
        return sorted(key.removeprefix(self.url) for key, line in items if not line["deleted"])

    def members(self, aggregation):
        return [iri.removeprefix(self.url) for iri in self.store.members(self.url + aggregation)]
