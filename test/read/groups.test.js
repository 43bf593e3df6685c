import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { groupsIn, groupsOf } from "../../src/read/groups.js";

const names = ["A", "__proto__", "C"];

test.each([
  ["by name", JSON.parse('{ "A": "x", "__proto__": "y" }')],
  ["under a known heading", "name,ticker,country,Sector\nAlpha,A,DE,x\nProto,__proto__,FR,y\nOther,Z,FR,z\n"],
  ["in two bare columns, as bytes", new TextEncoder().encode("\uFEFFx;A\r\ny;__proto__\r\n")],
  [
    "under a title, and above a note",
    "Holdings, by sector\n\nticker\tweight\tsector\nA\t1,5\tx\n__proto__\t2\ty\nAs of May",
  ],
  ["in another case of letters", "series,group\na,x\n__PROTO__,y"],
  ["by the exact name, where two differ only in case", "series,group\nA,x\na,z\n__proto__,y"],
  ["in JSON, by name", '{ "A": "x", "__proto__": "y" }'],
  ["in JSON, as records", '[{ "ticker": "A", "size": 1, "sector": "x" }, { "ticker": "__proto__", "sector": "y" }]'],
  ["beside a name whose inner quotation marks are not doubled", 'id,name,sector\nA,"Toys "R" Us",x\n__proto__,P,y'],
  ["above a last line that is cut short, or padded", 'A,x\n__proto__,y\n\0\nZ,"Cons'],
  ["gzipped", gzipSync("A,x\n__proto__,y")],
])("groups are read %s", (_, groups) => expect(groupsOf(groups, names)).toEqual(["x", "y", ""]));

test("groups are read from a sheet's cells, in which codes have lost their zeros", () => {
  const content = [
    ["Code", "Weight", "Sector"],
    [700, 0.6, "Technology"],
    [5, 0.4, "Banks"],
  ];
  expect(groupsIn([{ name: "book.xlsx", content }], ["0005", "0700"])).toEqual(["Banks", "Technology"]);
});

test("groups that fit no series, have no column or are damaged are refused", () => {
  expect(() => groupsOf("series,group\nZ,x\n", names)).toThrow(/none of the series.*A, __proto__/);
  expect(() => groupsOf({ Z: "x" }, names)).toThrow(/none of the series/);
  expect(() => groupsOf("a,b,c\nA,x,y\n", names)).toThrow(/headed "group"/);
  expect(() => groupsOf("", names)).toThrow(InputError);
  expect(() => groupsIn([{ name: "g.csv", content: 'A,"x\nC,y' }], names)).toThrow(/^g.csv: Line 1 .* quotation mark/);
  expect(() => groupsOf('id,name,group\nA,"Big,x\nC,"Co",y', names)).toThrow(/^Line 2 .* quotation mark/);
  expect(() => groupsOf("A,x\0\nC,y", names)).toThrow(/not text/);
});
