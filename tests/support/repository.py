"""A small OAI-PMH repository whose contents, clock and faults a test controls."""

from . import oai
from .programs import Case
from .servers import scripted

MODS = '<mods xmlns="http://www.loc.gov/mods/v3"/>'


class Repository:
    def __init__(self, count=0, page_size=2):
        self.now = "2020-06-01T12:00:00Z"
        self.granularity = "YYYY-MM-DDThh:mm:ssZ"
        self.page_size = page_size
        self.entries = {}
        self.asked = []  # the arguments of each ListRecords request
        self.faults = {}  # by the number of that request, from 1: a function to answer it
        for number in range(count):
            self.put(str(number), datestamp="2020-01-01T00:00:00Z")

    def put(self, key, title=None, sets=(), deleted=(), formats=("oai_dc",), datestamp=None):
        """`deleted` names the formats that have a tombstone."""
        self.entries[key] = dict(
            title=title or key,
            sets=sets,
            deleted=deleted,
            formats=formats,
            datestamp=datestamp or self.now,
        )

    def record(self, key, prefix):
        entry = self.entries[key]
        return oai.record(
            key,
            oai.dc(entry["title"]) if prefix == "oai_dc" else MODS,
            entry["sets"],
            prefix in entry["deleted"],
            entry["datestamp"],
        )

    def list_records(self, arguments):
        offset = 0
        if "resumptionToken" in arguments:
            offset, *values = arguments["resumptionToken"].split("|")
            arguments = dict(zip(["metadataPrefix", "set", "from", "until"], values))
        prefix, spec, start, end = (
            arguments.get(key, "") for key in ["metadataPrefix", "set", "from", "until"]
        )
        if prefix not in ("oai_dc", "mods"):
            return oai.error("cannotDisseminateFormat")
        keys = [
            key
            for key, entry in self.entries.items()
            if prefix in entry["formats"]
            and (not spec or spec in entry["sets"])
            and start <= entry["datestamp"]
            and entry["datestamp"][: len(end)] <= end
        ]
        if not keys:
            return oai.error("noRecordsMatch", date=self.now)
        offset = int(offset)
        following = offset + self.page_size
        token = f"{following}|{prefix}|{spec}|{start}|{end}" if following < len(keys) else ""
        return oai.page(
            *(self.record(key, prefix) for key in keys[offset:following]),
            token=token,
            size=len(keys),
            prefix=None,
            date=self.now,
        )

    def answer(self, arguments):
        verb = arguments["verb"]
        if verb == "ListRecords":
            return self.list_records(arguments)
        if verb == "GetRecord" and arguments["identifier"] not in self.entries:
            return oai.error("idDoesNotExist")
        if verb == "ListSets":
            first = "resumptionToken" not in arguments
            spec = "a" if first else "b"
            body = f"<set><setSpec>{spec}</setSpec><setName>Set {spec}</setName></set>"
            body += "<resumptionToken>more</resumptionToken>" * first
        elif verb == "GetRecord":
            body = self.record(arguments["identifier"], arguments["metadataPrefix"])
        elif verb == "Identify":
            body = "<repositoryName>Scripted</repositoryName>"
            body += f"<granularity>{self.granularity}</granularity>"
        else:
            body = "".join(
                f"<metadataFormat><metadataPrefix>{prefix}</metadataPrefix></metadataFormat>"
                for prefix in ("oai_dc", "mods")
            )
        return oai.envelope(f"<{verb}>{body}</{verb}>", date=self.now)

    def __call__(self, request):
        if request.arguments["verb"] == "ListRecords":
            self.asked.append(request.arguments)
            if len(self.asked) in self.faults:
                return self.faults[len(self.asked)](request)
        request.reply(self.answer(request.arguments))

    def fail_next(self, *faults):
        """Gives the coming ListRecords requests to these; None lets one through."""
        self.asked.clear()
        self.faults = {number: fault for number, fault in enumerate(faults, 1) if fault}


def replying(*arguments, **options):
    return lambda request: request.reply(*arguments, **options)


def with_session(remote):
    """A script that sets a new cookie with each page, and wants it back with the token."""
    pages = []

    def script(request):
        if request.arguments["verb"] != "ListRecords":
            return remote(request)
        cookie = request.headers["Cookie"]
        if cookie != (f"visitor={len(pages)}" if "resumptionToken" in request.arguments else None):
            return request.reply(f"the wrong cookie: {cookie}", 403, "text/plain")
        pages.append(request.path)
        cookie = f"visitor={len(pages)}; HttpOnly"
        request.reply(remote.answer(request.arguments), Set_Cookie=cookie)

    return script


class HarvestCase(Case):
    def serve(self, repository, **options):
        self.remote = repository
        self.server = self.enterContext(scripted(repository, **options))
        self.url = self.server.url + "/oai"

    def harvest(self, *options, status=0):
        return self.store.tally("harvest", self.url, *options, status=status)

    def messages(self, *options, status=1):
        return self.store.fails("harvest", self.url, *options, status=status)

    def live(self, *options):
        return sorted(
            key for key, line in self.store.items(*options).items() if not line["deleted"]
        )

    def next_from(self, *options):
        """Harvests, and gives the `from` that was sent."""
        self.remote.fail_next()
        self.harvest(*options)
        return self.remote.asked[0].get("from")
