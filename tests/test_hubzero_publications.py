"""HUBzero's publications, each public version of which is an item."""

from support import hubzero
from support.hubzero import HUB

FIRST, SECOND = "publication-1-v1", "publication-1-v2"
TAGS_MOVED = "Migration20190620000000ComPublications.php"
CITATIONS_MOVED = "Migration20190620000000PlgPublicationsCitations.php"


class Publications:
    rows = """
    INSERT INTO #users (id, name) VALUES (7, 'Zoë Account');
    INSERT INTO #resources (id, title) VALUES (1, 'A resource');
    INSERT INTO #publication_categories VALUES (1, 'Datasets', 'dataset', 'Dataset');
    INSERT INTO #publication_licenses VALUES
      (1, 'cc', 'CC0', 'https://licence.example/zero', ''),
      (2, 'custom', 'Custom', 'https://licence.example/zero', 'Copyright [YEAR] [OWNER]'),
      (3, 'standard', 'Standard', '', 'All rights reserved.');
    INSERT INTO #publications (id, category) VALUES (1, 1);
    INSERT INTO #publication_versions (id, publication_id, version_number, version_label, title,
      abstract, description, doi, accepted, license_type) VALUES
      (11, 1, 1, '1.0', 'Soil', 'Cores', '', '', '2015-01-02', 3),
      (12, 1, 2, '2.0', 'Soil cores', 'More cores', '<p>A &amp; B</p>', '10.5072/V2',
       '2016-03-04 05:06:07', 1);
    INSERT INTO #publication_authors VALUES (1, 12, 7, 2, NULL, 1, ''),
      (2, 12, 0, 1, '', 1, 'Lead Author'), (3, 12, 0, 3, 'submitter', 1, 'Submitter'),
      (4, 12, 0, 4, NULL, 0, 'Removed Author'), (5, 11, 0, 1, NULL, 1, 'Former Author')"""

    def attach(self, rows):
        self.sql(
            "INSERT INTO #publication_attachments"
            f" (id, publication_version_id, type, role, ordering, title, path, object_id) {rows}"
        )

    def second_after(self, change):
        self.sql(f"UPDATE #publication_versions SET {change} WHERE id = 12")
        return self.imported()[SECOND]["dc"]

    def test_each_version_is_an_item(self):
        items = self.imported()
        self.assertEqual(sorted(items), ["1", FIRST, SECOND])
        self.assertEqual(
            items[SECOND]["dc"],
            {
                "title": ["Soil cores [version 2.0]"],
                "creator": ["Lead Author", "Zoë Account"],
                "description": ["More cores", "A & B"],
                "date": ["2016-03-04"],
                "type": ["Datasets", "Dataset"],
                "identifier": [f"{HUB}/publications/1/2", "https://doi.org/10.5072/V2"],
                "relation": [f"{HUB}/publications/1/1"],
                "rights": ["CC0", "https://licence.example/zero"],
            },
        )
        self.assertEqual(
            [items[FIRST]["dc"][key] for key in ("creator", "relation", "rights")],
            [
                ["Former Author"],
                ["https://doi.org/10.5072/V2"],
                ["Standard", "All rights reserved."],
            ],
        )
        self.assertEqual(items[FIRST]["set_names"]["hub.publications:dataset"], "Datasets")
        self.assertEqual(self.store.tally(*self.command), {"unchanged": 3})

    def test_nothing_of_a_version_that_is_not_public_comes_in(self):
        hidden = [f"state = {state}" for state in (0, 2, 3, 4, 5, 6, 7)] + [
            "access = 1",
            "access = 2",
            "published_up = UTC_TIMESTAMP() + INTERVAL 1 HOUR",
            "published_down = UTC_TIMESTAMP() - INTERVAL 1 HOUR",
            "publication_id = 2",
            "publication_id = 3",
            "publication_id = 99",
        ]
        before = self.imported()
        self.sql("INSERT INTO #publications (id, access) VALUES (2, 1), (3, 2)")
        for number, change in enumerate(hidden, 20):
            self.sql(
                "INSERT INTO #publication_versions (id, publication_id, version_number, doi)"
                f" VALUES ({number}, 1, {number}, '10.5072/HIDDEN');"
                f"UPDATE #publication_versions SET {change} WHERE id = {number};"
                f"INSERT INTO #publication_authors VALUES ({number}, {number}, 0, 1, '', 1, 'X')"
            )
            self.attach(
                f"VALUES ({number}, 12, 'publication', 1, 1, 'Hidden', '/hidden', {number}),"
                f" ({number + 100}, {number}, 'file', 1, 1, 'Hidden', 'hidden.csv', 0)"
            )
        self.assertEqual(self.imported(), before)

    def test_a_withdrawn_version_is_deleted_and_no_longer_referred_to(self):
        self.imported()
        self.sql("UPDATE #publication_versions SET state = 0 WHERE id = 12")
        items = self.imported()
        self.assertTrue(items[SECOND]["deleted"])
        self.assertNotIn("relation", items[FIRST]["dc"])

    def test_a_version_is_dated_by_its_review_unless_an_embargo_ended_later(self):
        for change, day in (
            ("created = '2014-01-01', submitted = '2015-01-01'", "2016-03-04"),
            ("published_up = '2016-01-01'", "2016-03-04"),
            ("published_up = '2017-01-01'", "2017-01-01"),
            (f"published_up = {hubzero.ZERO}, accepted = {hubzero.ZERO}", "2015-01-01"),
            ("submitted = NULL", "2014-01-01"),
            ("created = NULL, published_up = '2013-01-01'", "2013-01-01"),
        ):
            with self.subTest(change):
                self.assertEqual(self.second_after(change)["date"], [day])

    def test_a_custom_licence_gives_the_authors_text_and_nothing_of_the_blank_form(self):
        self.assertNotIn("rights", self.second_after("license_type = 2"))
        self.assertEqual(self.second_after("license_text = 'Ask first'")["rights"], ["Ask first"])

    def test_attachments_are_members(self):
        self.attach(
            "VALUES (1, 12, 'file', 3, 1, '', 'project/folder/photo.png', 0),"
            " (2, 12, 'link', 0, 1, 'Site', 'https://elsewhere.example/a b', 0),"
            " (3, 12, 'file', 1, 2, 'The data', 'cores.csv', 0),"
            " (4, 12, 'publication', 1, 1, '', '', 11), (5, 12, 'data', 2, 2, 'Table', '', 0)"
        )
        served = f"{HUB}/publications/1/serve/2"
        self.assertEqual(
            self.imported()[SECOND]["members"],
            [
                {"child": FIRST},
                {"iri": f"{served}/3?el=1&download=1", "title": "The data"},
                {"iri": "https://elsewhere.example/a%20b", "title": "Site"},
                {"iri": f"{served}/5?el=1", "title": "Table"},
                {"iri": f"{served}/1?el=1&download=1", "title": "photo.png"},
            ],
        )

    def add_tags_and_citations(self):
        """Add some under the publication's id, and some under its second version's."""
        self.sql(
            "INSERT INTO #tags VALUES (1, 'whole', 0), (2, 'version', 0), (3, 'internal', 1);"
            "INSERT INTO #tags_object VALUES ('publications', 1, 1), ('publications', 12, 2),"
            " ('publications', 1, 3), ('publications', 12, 3);"
            "INSERT INTO #citations (id, published, title) VALUES (1, 1, 'whole'),"
            " (2, 1, 'version'), (3, 0, 'unpublished');"
            "INSERT INTO #citations_assoc VALUES ('publication', 1, 1), ('publication', 12, 2),"
            " ('publication', 1, 3), ('publication', 12, 3)"
        )

    def tags_and_citations_after(self, migration, direction):
        self.sql(f"INSERT INTO #migrations (file, direction) VALUES ('{migration}', '{direction}')")
        dc = self.imported()[SECOND]["dc"]
        return dc["subject"] + dc["relation"][1:]

    def test_the_log_of_migrations_tells_whose_tags_and_citations_are(self):
        self.add_tags_and_citations()
        self.assertEqual(self.tags_and_citations_after("Other.php", "up"), ["whole", "whole"])
        self.assertEqual(self.tags_and_citations_after(TAGS_MOVED, "up"), ["version", "whole"])
        self.assertEqual(self.tags_and_citations_after(CITATIONS_MOVED, "up"), ["version"] * 2)
        self.assertEqual(self.tags_and_citations_after(TAGS_MOVED, "down"), ["whole", "version"])

    def test_without_that_log_they_are_left_out_with_a_warning(self):
        self.add_tags_and_citations()
        self.sql("DROP TABLE #migrations")
        self.assertIn("the tags and citations of publications are left out", self.warnings())
        dc = self.store.items()[SECOND]["dc"]
        self.assertEqual([dc.get("subject"), dc["relation"][1:]], [None, []])

    def test_a_lost_grant_deletes_no_publication(self):
        before = self.imported()
        self.deny("publication_versions")
        self.assertIn("publications can no longer be read", self.warnings(status=1))
        self.assertEqual(self.store.items(), before)

    def test_a_bad_doi_and_a_repeated_version_number_are_reported(self):
        self.sql(
            "UPDATE #publication_versions SET doi = 'pending' WHERE id = 12;"
            "INSERT INTO #publication_versions (id, publication_id) VALUES (13, 1)"
        )
        warnings = self.warnings(status=3)
        self.assertIn(f'{HUB}/publications/1/2: "pending" is no DOI', warnings)
        self.assertIn(f"{HUB}/publications/1/1: set aside", warnings)
        self.assertEqual(self.store.items()[FIRST]["dc"]["title"], ["Soil [version 1.0]"])


class Old(Publications, hubzero.Old, hubzero.HubCase):
    pass


class Today(Publications, hubzero.Today, hubzero.HubCase):
    def test_a_fork_names_its_source_while_that_is_public(self):
        self.sql(
            "INSERT INTO #publications (id, master_doi) VALUES (2, '10.5072/ALL');"
            "INSERT INTO #publication_versions (id, publication_id, forked_from) VALUES (21, 2, 12)"
        )
        fork = self.imported()["publication-2-v1"]
        self.assertEqual(fork["dc"]["source"], ["https://doi.org/10.5072/V2"])
        self.assertEqual(fork["dc"]["relation"], ["https://doi.org/10.5072/ALL"])
        self.assertEqual(fork["set_names"], {"hub.publications": "Publications"})
        self.sql("UPDATE #publications SET access = 2 WHERE id = 1")
        self.assertNotIn("source", self.imported()["publication-2-v1"]["dc"])

    def test_an_attachments_url_names_its_field_of_the_form(self):
        self.attach("VALUES (1, 12, 'file', 1, 1, 'Data', 'a.csv', 0)")
        self.sql("UPDATE #publication_attachments SET element_id = 6")
        self.assertEqual(
            self.imported()[SECOND]["members"][0]["iri"],
            f"{HUB}/publications/1/serve/2/1?el=6&download=1",
        )

    def test_a_migration_that_failed_does_not_count(self):
        self.add_tags_and_citations()
        self.sql(f"INSERT INTO #migrations VALUES (1, '{TAGS_MOVED}', 'up', 'fatal')")
        self.assertEqual(self.imported()[SECOND]["dc"]["subject"], ["whole"])
