// Loads documents into Oxigraph. Each line of input is [media type, text], and is answered with a
// line that holds either the statements as N-Quads or the reason for refusing them.
const { parse, Store } = require(process.argv[2]);

function load(format, text) {
    try {
        new Store().load(text, { format });
        // A store rewrites numbers and dates, so the answer comes from the parser.
        return { quads: parse(text, { format }).map((quad) => `${quad} .\n`).join("") };
    } catch (error) {
        return { refusal: String(error) };
    }
}

require("readline")
    .createInterface({ input: process.stdin })
    .on("line", (line) => console.log(JSON.stringify(load(...JSON.parse(line)))));
