"""The scenes of day.py that make requests of the served hub."""

import json
import re

from .samples import MODS


def protocol(day):
    with day.serving():
        day.get(
            """
            /oai?verb=Identify
            /oai?verb=ListMetadataFormats
            /oai?verb=ListMetadataFormats&identifier=oai:hub.example.org:charts/m1
            /oai?verb=GetRecord&metadataPrefix=oai_ore&identifier=oai:hub.example.org:tides
            /oai?verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:hub.example.org:library/2
            /oai?verb=GetRecord&metadataPrefix=oai_dc&identifier=oai:other.example:1
            /oai?verb=GetRecord&metadataPrefix=mods&identifier=oai:hub.example.org:tides
            /oai?verb=GetRecord&metadataPrefix=oai_dc&identifier=nothing
            /oai?verb=ListRecords&metadataPrefix=oai_dc&until=2000-01-01
            /oai?verb=ListRecords&metadataPrefix=oai_dc&from=soon
            /oai?verb=ListRecords&resumptionToken=nonsense
            /oai?verb=ListRecords
            /oai?verb=Dance
            /oai
            """
        )
        for verb, arguments in (
            ("ListSets", ""),
            ("ListRecords", "&metadataPrefix=oai_dc"),
            ("ListRecords", "&metadataPrefix=oai_ore"),
            ("ListRecords", "&metadataPrefix=mods"),
            ("ListIdentifiers", "&metadataPrefix=oai_dc&set=courses"),
            ("ListIdentifiers", "&metadataPrefix=oai_dc&from=2024-03-01T09:30:00Z"),
        ):
            while arguments is not None:
                body = day.send("GET", f"/oai?verb={verb}{arguments}").body.decode()
                token = re.search("<resumptionToken[^>]*>([^<\n]+)</", body)
                arguments = token and "&resumptionToken=" + token[1]
        day.send("POST", "/oai", "verb=Identify", Content_Type="application/x-www-form-urlencoded")
        day.send("GET", "/oai?verb=ListSets", Accept_Encoding="gzip")
        day.send("PUT", "/oai", "")
        day.run("validate $HUB/oai --max-pages 1\nvalidate $HUB/items/tides --json")
        day.run(
            """
            harvest $HUB/oai --format oai_ore --set courses --source hub
            crawl $HUB/items/water --delay 0 --jobs 1 --source pages
            export --as nq
            list ls
            """,
            store="replica.db",
        )
    day.tables("replica.db")
    day.cgi("/oai", "verb=Identify")
    day.cgi("/items/tides/map.ttl")


def pages(day):
    with day.serving():
        day.get(
            """
            /
            /sets/courses
            /sets/courses:physical
            /sets/nonsense
            /items/tides
            /items/reading
            /items/sextant
            /items/brief
            /items/nothing
            /items/tides/history
            /items/reading/history
            /items/sextant/history
            /items/chart/history
            /items/tides/proxies/1
            /map.ttl
            /sets/courses/map.nt
            /search
            /search?q=tides&sort=-title
            /search?q=&filter=type=Lesson&page=1
            /search?q=(tides
            /graph
            /lists
            /lists/reading
            /oai
            /sparql
            /sparql?query=SELECT * { ?x dc:title "Tides" }
            /robots.txt
            /sitemap.xml
            /assets/hub.css
            /assets/nothing
            """,
            Accept="text/html",
        )
        for ending in "rdf", "ttl", "nt", "jsonld", "atom":
            day.get(f"/items/tides/map.{ending}\n/items/reading/map.{ending}")
        gathered = re.findall("/items/_[0-9]+", day.send("GET", "/sitemap.xml").body.decode())
        for path in gathered:
            day.get(f"{path}\n{path}/map.ttl")
        day.get("/items/tides", Accept="text/turtle")
        tag = day.send("HEAD", "/items/tides/map.nt").headers["ETag"]
        day.get("/items/tides/map.nt", If_None_Match=tag)
        day.send("DELETE", "/items/tides")
        day.get("/sparql?query=ASK {}\n/sparql?query=SELECT {\n/sparql")
        day.get("/sparql?query=SELECT ?t { [] dc:title ?t } ORDER BY ?t", Accept="text/csv")
        day.send("POST", "/sparql", "DESCRIBE <urn:a>", Content_Type="application/sparql-query")
        day.send("OPTIONS", "/sparql")


def api(day):
    with day.serving():
        day.send("POST", "/api/lists", {"name": "early"})
        ann, ben = day.new_token("ann"), day.new_token("ben --json")
        day.get(
            """
            /api/token
            /api/search?q=tides
            /api/lists
            /api/lists?owner=ann
            /api/lists?colour=blue
            /api/lists/reading?limit=2&page=2
            /api/lists/brief
            /api/nothing
            """
        )
        day.send("GET", "/api/token", token=ann)
        made = day.send("POST", "/api/lists", {"name": "web", "title": "Web"}, ann)
        members = {"members": ["tides", "mud", "urn:z"]}
        day.send("POST", "/api/lists/web/members", members, ann)
        tag = made.headers["ETag"]
        for token in ben, ann, ann:
            day.send("POST", "/api/lists/web/members", members, token, If_Match=tag)
        for method, path, body in (
            ("POST", "/web/move", {"from": 1, "to": 3}),
            ("POST", "/web/move", {"from": 9, "to": 1}),
            ("POST", "/web/sort", {"by": "title", "reverse": True}),
            ("DELETE", "/web/members/1", None),
            ("PATCH", "/web", {"description": "Made over HTTP"}),
            ("PATCH", "/web", {"owner": "ben"}),
            ("GET", "/web", None),
            ("POST", "", {"name": "web"}),
            ("DELETE", "/web", None),
        ):
            day.send(method, "/api/lists" + path, body, ann, If_Match="*", Sheaf_Message="Tidying")
        day.run("token revoke 2\n! token revoke 9\ntoken ls\ntoken ls --json")
        day.send("GET", "/api/token", token=ben)


def ldp(day):
    admin = day.new_token("root --admin")
    turtle = '<> <http://purl.org/dc/terms/title> "{}" .'
    with day.serving():
        day.send("POST", "/ldp/", turtle.format("Reeds"), Content_Type="text/turtle")
        for slug, kind, body in (
            ("reeds", "text/turtle", turtle.format("Reeds")),
            ("broken", "text/turtle", "<> a"),
            ("picture", "image/png", b"\x89PNG\0"),
            ("record", "application/xml", MODS.format("Posted", "")),
            ("rushes", "application/json", json.dumps({"title": "Rushes"})),
        ):
            day.send("POST", "/ldp/", body, admin, Slug=slug, Content_Type=kind)
            day.get(f"/ldp/{slug}\n/ldp/{slug}/description")
        tag = day.send("GET", "/ldp/reeds", Accept="application/ld+json").headers["ETag"]
        for condition in {}, {"If_Match": tag}, {"If_Match": tag}:
            body = turtle.format("Tall reeds")
            day.send("PUT", "/ldp/reeds", body, admin, Content_Type="text/turtle", **condition)
        day.send("DELETE", "/ldp/rushes", token=admin)
        day.send("OPTIONS", "/ldp/")
        day.get("/ldp/rushes\n/ldp/tides\n/ldp/?after=25\n/ldp/constraints.txt")
        minimal = "http://www.w3.org/ns/ldp#PreferMinimalContainer"
        day.get("/ldp/", Prefer=f'return=representation; include="{minimal}"')
        day.send("GET", "/ldp/picture/description", token=admin)
        day.send("GET", "/items/reeds/history", token=admin)
    day.tables()
