"""What HUBzero keeps of a resource in other tables: releases, DOIs, licences and citations."""

from support import hubzero
from support.hubzero import HUB


class Resources:
    rows = """
    INSERT INTO #users (id, name) VALUES (7, 'Zoë Account');
    INSERT INTO #resource_types (id, type, alias) VALUES (1, 'Notes', 'notes'),
      (7, 'Tools', 'tools');
    INSERT INTO #resources (id, type, alias, title, introtext, publish_up) VALUES
      (1, 7, 'diode', 'Draft title', 'Draft summary', '2009-01-01'),
      (2, 1, 'diode', 'Notes on the tool', '', '2009-01-01');
    INSERT INTO #author_assoc VALUES ('resources', 1, -1, 1, '', 'Draft Author');
    INSERT INTO #tool_version VALUES
      (10, 'diode', 5, 0, 'First', 'First summary', '', '2010-01-01', '@OPEN', 'First terms'),
      (11, 'diode', 9, 0, 'Second', '', '<p>Second text</p>', '2011-01-01', '@DEV', 'Closed terms'),
      (12, 'diode', 20, 1, 'Diode Lab', 'Plots I-V', '', '2012-02-03', '@OPEN', 'Use\\r\\nfreely'),
      (13, 'diode', 21, 3, 'Draft title', 'Draft summary', '', NULL, '@OPEN', 'Draft terms');
    INSERT INTO #tool_authors VALUES (11, -2, 1, 'Former Author'), (12, 7, 2, ''),
      (12, -3, 1, 'Lead Author'), (13, -1, 1, 'Draft Author')"""

    def map_dois(self, rows):
        self.sql(f"INSERT INTO #doi_mapping (rid, local_revision, doi_label, doi) VALUES {rows}")

    def test_a_tool_is_described_by_its_current_release_and_never_by_its_draft(self):
        self.map_dois("(1, 20, 3, '10.5072/NOW'), (1, 5, 1, '10.5072/OLD')")
        self.map_dois("(1, 21, 4, '10.5072/DRAFT')")
        items = self.imported()
        self.assertEqual(
            items["1"]["dc"],
            {
                "title": ["Diode Lab"],
                "creator": ["Lead Author", "Zoë Account"],
                "description": ["Plots I-V"],
                "date": ["2012-02-03"],
                "type": ["Tools"],
                "identifier": [f"{HUB}/resources/1", "https://doi.org/10.5072/NOW"],
                "relation": [f"{HUB}/resources/1?rev=9", "https://doi.org/10.5072/OLD"],
                "rights": ["Use\nfreely"],
            },
        )
        self.assertEqual(items["2"]["dc"]["title"], ["Notes on the tool"])

    def test_a_retired_tool_is_described_by_its_last_release(self):
        self.sql("DELETE FROM #tool_version WHERE state = 1")
        dc = self.imported()["1"]["dc"]
        self.assertEqual(
            [dc.get(key) for key in ("title", "creator", "description", "rights")],
            [["Second"], ["Former Author"], ["Second text"], None],
        )

    def test_a_tool_that_is_not_public_stays_out_with_its_releases(self):
        self.map_dois("(1, 20, 3, '10.5072/NOW')")
        self.sql("UPDATE #resources SET access = 4 WHERE id = 1")
        self.assertEqual(list(self.imported()), ["2"])
        self.assertNotRegex(self.store.out("export", "--as", "jsonl"), "NOW|Author|freely")

    def test_the_latest_doi_of_any_other_resource_is_its_identifier(self):
        self.map_dois("(2, 1, 1, '10.5072/A'), (2, 2, 2, ' doi:10.5072/B')")
        dc = self.imported()["2"]["dc"]
        self.assertEqual(dc["identifier"], [f"{HUB}/resources/2", "https://doi.org/10.5072/B"])
        self.assertEqual(dc["relation"], ["https://doi.org/10.5072/A"])

    def test_the_hubs_settings_complete_a_doi_or_a_handle(self):
        self.map_dois("(1, 20, 3, 'D3X'), (1, 9, 2, NULL)")
        warnings = self.warnings()
        self.assertRegex(warnings, f"{HUB}/resources/1: a DOI is left out.* doi_shoulder ")
        self.assertRegex(warnings, f"{HUB}/resources/1: a handle is left out.* doi_prefix ")
        self.create(self.settings_table)
        self.sql(self.settings)
        dc = self.imported()["1"]["dc"]
        self.assertEqual(dc["identifier"][1:], ["https://doi.org/10.5072/D3X"])
        self.assertEqual(dc["relation"][0], "https://hdl.handle.net/10254/hub-r1.2")

    def test_a_licence_without_a_page_comes_with_its_text(self):
        self.sql(
            "INSERT INTO #resource_licenses VALUES (1, 'custom2', NULL, 'Ask first.\\r\\nV < 5'),"
            " (2, 'custom2', NULL, 'A later row, which the hub does not show'),"
            " (3, 'house', '', 'House rules'), (4, 'CC-by', 'https://licence.example/by', 'Long')"
        )
        for name, rights in {
            "custom2": ["Ask first.\nV < 5"],
            "house": ["house", "House rules"],
            "cc-by": ["cc-by", "https://licence.example/by"],
            "custom99": ["custom99"],
        }.items():
            with self.subTest(name):
                self.sql(f"UPDATE #resources SET params = 'license={name}' WHERE id = 2")
                self.assertEqual(self.imported()["2"]["dc"]["rights"], rights)

    def test_published_citations_are_relations(self):
        self.sql(
            "INSERT INTO #citations VALUES (1, 1, '10.5072/C', 'Unused', 'Unused'),"
            " (2, 1, '', 'On <i>diodes</i>, 2001', 'Unused'), (3, 1, 'n/a', NULL, 'Only a title'),"
            " (4, 0, '', '', 'Unpublished'), (5, 1, '', '', 'Of a publication');"
            "INSERT INTO #citations_assoc SELECT IF(id = 5, 'publication', 'resource'), 2, id"
            " FROM #citations"
        )
        self.assertEqual(
            self.imported()["2"]["dc"]["relation"],
            ["https://doi.org/10.5072/C", "On diodes, 2001", "Only a title"],
        )

    def test_a_table_or_column_that_cannot_be_read_is_named(self):
        self.deny("tool_authors", "resource_licenses")
        self.sql(
            "GRANT SELECT (id, name, url) ON #resource_licenses TO reader@localhost;"
            "ALTER TABLE #doi_mapping DROP doi_label"
        )
        warnings = self.warnings()
        self.assertIn(f"hub.cnf: the account may not read {self.prefix}tool_authors, so", warnings)
        self.assertRegex(warnings, "hub.cnf: .*column 'text'.*left out")
        self.assertRegex(warnings, "hub.cnf: .*column 'd.doi_label'.*left out")
        self.assertEqual(self.store.items()["1"]["dc"]["title"], ["Diode Lab"])

    def test_a_release_whose_authors_are_unknown_does_not_get_those_of_the_draft(self):
        self.sql("DELETE FROM #tool_authors WHERE version_id = 12")
        self.assertNotIn("creator", self.imported()["1"]["dc"])


class Old(Resources, hubzero.Old, hubzero.HubCase):
    settings_table = {"components": "`option` VARCHAR(50), params TEXT"}
    settings = """INSERT INTO #components VALUES ('com_other', 'doi_shoulder=10.9999'),
        ('com_contribtool', 'doi_prefix=hub-r\\r\\ndoi_userpw=secret\\ndoi_shoulder=10.5072')"""


class Today(Resources, hubzero.Today, hubzero.HubCase):
    settings_table = {"extensions": "element VARCHAR(100), params TEXT"}
    settings = """INSERT INTO #extensions VALUES ('com_other', '{"doi_shoulder":"10.9999"}'),
        ('com_tools', '{"doi_shoulder":"10.5072","doi_userpw":"secret","doi_prefix":"hub-r"}')"""

    def test_a_dois_own_shoulder_comes_before_the_setting(self):
        self.create(self.settings_table)
        self.sql(self.settings)
        self.map_dois("(1, 20, 3, 'D3X')")
        self.sql(
            "UPDATE #doi_mapping SET doi_shoulder = '10.5555';"
            "UPDATE #resources SET master_doi = '10.5072/ALL' WHERE id = 1"
        )
        self.assertEqual(
            self.imported()["1"]["dc"]["identifier"][1:],
            ["https://doi.org/10.5072/ALL", "https://doi.org/10.5555/D3X"],
        )
