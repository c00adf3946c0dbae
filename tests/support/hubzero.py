"""The tables of a HUBzero hub that sheaf reads, and a test case that imports from them."""

import unittest

from .mariadb import mariadb
from .programs import Case

HUB = "https://hub.example.org"
ZERO = "'0000-00-00 00:00:00'"

# By default a row is public. {unset} is how the hub stores "no date".
CORE = {
    "resources": """id INT PRIMARY KEY, title VARCHAR(250) DEFAULT '', type INT DEFAULT 1,
        introtext TEXT, `{full}` MEDIUMTEXT, created DATETIME DEFAULT {unset},
        created_by INT DEFAULT 0, published INT DEFAULT 1, access INT DEFAULT 0,
        publish_up DATETIME DEFAULT {unset}, publish_down DATETIME DEFAULT {unset},
        path VARCHAR(200) DEFAULT '', standalone TINYINT DEFAULT 1, params TEXT,
        alias VARCHAR(100) DEFAULT ''""",
    "resource_types": "id INT, type VARCHAR(200), alias VARCHAR(100), params TEXT",
    "resource_assoc": "parent_id INT, child_id INT, ordering INT",
    "author_assoc": """subtable VARCHAR(50), subid INT, authorid INT, ordering INT,
        role VARCHAR(50), name VARCHAR(255)""",
    "tags": "id INT UNSIGNED, raw_tag VARCHAR(100), admin TINYINT",
    "tags_object": "tbl VARCHAR(255), objectid INT UNSIGNED, tagid INT UNSIGNED",
    "users": "id INT, name VARCHAR(255) CHARACTER SET latin1, email TEXT, password TEXT",
}
OPTIONAL = {
    "resource_licenses": "id INT, name VARCHAR(100), url VARCHAR(255), text TEXT",
    "doi_mapping": "rid INT, local_revision INT, versionid INT, doi_label INT, doi VARCHAR(50)",
    "tool_version": """id INT, toolname VARCHAR(64) COLLATE utf8mb3_unicode_ci, revision INT,
        state INT, title VARCHAR(127), description TEXT, `{full}` TEXT,
        released DATETIME DEFAULT {unset}, codeaccess VARCHAR(15), license TEXT""",
    "tool_authors": "version_id INT, uid INT, ordering INT, name VARCHAR(255)",
    "citations": "id INT, published INT, doi VARCHAR(255), formatted TEXT, title VARCHAR(250)",
    "citations_assoc": "tbl VARCHAR(50), oid INT, cid INT",
    "migrations": """id INT AUTO_INCREMENT PRIMARY KEY, file VARCHAR(255),
        direction VARCHAR(10)""",
    "publications": "id INT PRIMARY KEY, category INT DEFAULT 0, access INT DEFAULT 0",
    "publication_versions": """id INT PRIMARY KEY, publication_id INT, version_number INT DEFAULT 1,
        version_label VARCHAR(100) DEFAULT '', state INT DEFAULT 1, access INT DEFAULT 0,
        title VARCHAR(255) DEFAULT 'Untitled', abstract TEXT, description TEXT, doi VARCHAR(255),
        created DATETIME DEFAULT {unset}, submitted DATETIME DEFAULT {unset},
        accepted DATETIME DEFAULT {unset}, published_up DATETIME DEFAULT {unset},
        published_down DATETIME DEFAULT {unset}, license_type INT, license_text TEXT""",
    "publication_authors": """id INT, publication_version_id INT, user_id INT, ordering INT,
        role VARCHAR(50), status TINYINT, name VARCHAR(255)""",
    "publication_categories": "id INT, name VARCHAR(200), alias VARCHAR(200), dc_type VARCHAR(200)",
    "publication_licenses": """id INT, name VARCHAR(100), title VARCHAR(100), url VARCHAR(250),
        text TEXT""",
    "publication_attachments": """id INT, publication_version_id INT, type VARCHAR(30),
        role TINYINT, ordering INT, title VARCHAR(255), path VARCHAR(255), object_id INT""",
}


class Old:
    """A hub with MyISAM tables, zero dates, and none of the columns that came later."""

    prefix, options = "jos_", []
    columns = dict(full="fulltext", unset=ZERO)
    engine = "ENGINE MyISAM CHARSET utf8"
    later_columns = {}


class Today:
    prefix, options = "hz_", ["--table-prefix", "hz_"]
    columns = dict(full="fulltxt", unset="NULL")
    engine = "CHARSET utf8mb4"
    later_columns = {
        "resources": "license CHAR(255), master_doi VARCHAR(100)",
        "doi_mapping": "doi_shoulder VARCHAR(50)",
        "migrations": "status VARCHAR(255) DEFAULT 'success'",
        "publications": "master_doi VARCHAR(255)",
        "publication_versions": "forked_from INT",
        "publication_attachments": "element_id INT DEFAULT 0",
    }


class HubCase(Case):
    """A hub with `tables` that hold `rows`. Mix it with Old or Today."""

    tables = CORE | OPTIONAL
    rows = ""
    database = None

    @classmethod
    def setUpClass(cls):
        # One server lasts for all classes of a module.
        if not HubCase.database:
            HubCase.database = unittest.enterModuleContext(mariadb())
            unittest.addModuleCleanup(setattr, HubCase, "database", None)

    def setUp(self):
        super().setUp()
        self.database.run(
            "DROP DATABASE IF EXISTS hub; CREATE DATABASE hub;"
            "CREATE OR REPLACE USER reader@localhost IDENTIFIED BY 'secret'"
        )
        self.create(self.tables)
        self.sql(self.rows.format(**self.columns))
        (self.folder / "hub.cnf").write_text(
            f"[client]\nsocket={self.database.socket}\nuser=reader\npassword=secret\ndatabase=hub\n"
        )
        self.command = ["import", "--hubzero", "hub.cnf", "--hub-url", HUB + "/", *self.options]

    def sql(self, statements):
        """Run statements in which "#" stands for the tables' prefix."""
        self.database.run("SET sql_mode = ''; USE hub; " + statements.replace("#", self.prefix))

    def create(self, tables):
        """Create tables, with so few rights that reading an address or writing would fail."""
        statements = ""
        for name, columns in tables.items():
            columns = columns.format(**self.columns)
            if name in self.later_columns:
                columns += ", " + self.later_columns[name]
            readable = "(id, name)" if name == "users" else ""
            statements += f"CREATE TABLE #{name} ({columns}) {self.engine};"
            statements += f"GRANT SELECT {readable} ON #{name} TO reader@localhost;"
        self.sql(statements)

    def deny(self, *tables):
        self.sql("".join(f"REVOKE SELECT ON #{name} FROM reader@localhost;" for name in tables))

    def warnings(self, status=0):
        """Import, and return the messages other than the summary."""
        lines = self.store.run(*self.command, status=status).stderr.splitlines(keepends=True)
        return "".join(line for line in lines if " unchanged, " not in line)

    def imported(self):
        """Import, which must give no warning, and return the items."""
        self.assertEqual(self.warnings(), "")
        return self.store.items()
