package dev.venire.offline.rows;

import static org.assertj.core.api.Assertions.assertThat;

import dev.venire.support.input.Limits;
import dev.venire.support.input.Row;
import dev.venire.testing.Fixtures;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Tests quoting, and recovery from broken quotes and oversized lines. */
class CsvReaderTest {
    @TempDir
    Path folder;

    @Test
    void aQuotedCellMayHoldDelimitersQuotesAndLineBreaks() {
        assertThat(records(',', "a,'b,''c''\r\n\r\nd',\n\n \ne")).containsExactly("1: [a][b,'c'\n\nd][]", "6: [e]");
    }

    @Test
    void aBrokenQuoteSpoilsOnlyItsOwnLine() {
        assertThat(records(',', "a,'runs into the next quote\nb,c\nd,'e'\nf,'runs to the end\ng,h"))
                .containsExactly("1: bad", "2: [b][c]", "3: [d][e]", "4: bad", "5: [g][h]");
    }

    @Test
    void spacesAreDroppedAroundAQuotedCellAndKeptInAnUnquotedOne() {
        assertThat(records(',', "a, 'b,c' ,  return 5' ")).containsExactly("1: [a][b,c][  return 5' ]");
    }

    @Test
    void aCellThatIsIndentedWithATabKeepsItsQuotes() {
        assertThat(records(',', "a,\t'b'\nc,\t'Yes' she said"))
                .containsExactly("1: [a][\t'b']", "2: [c][\t'Yes' she said]");
    }

    @Test
    void tabSeparatedTextNeedsNoQuoting() {
        assertThat(records('\t', "a\t'Yes' she said\nb\t'c\nd\te"))
                .containsExactly("1: [a]['Yes' she said]", "2: [b]['c]", "3: [d][e]");
    }

    @Test
    void anOversizedLineOrCellSpoilsOnlyItsOwnLine() {
        String half = "x".repeat(Limits.MAX_MESSAGE_BYTES / 2 + 1);

        assertThat(records(',', half + half + "\na,b")).containsExactly("1: bad", "2: [a][b]");
        assertThat(records(',', "'" + half + "\n" + half + "\nend'"))
                .extracting(record -> record.substring(0, 6))
                .containsExactly("1: bad", "2: [xx", "3: [en");
    }

    /** Describes each record as its line number and its cells. An apostrophe stands for a quotation mark. */
    private List<String> records(char delimiter, String text) {
        List<String> records = new ArrayList<>();
        try (LineReader lines = new LineReader(Fixtures.write(folder.resolve("sheet"), text.replace('\'', '"')))) {
            CsvReader reader = new CsvReader(lines, delimiter);
            for (Row<List<String>> row = reader.next(); row != null; row = reader.next()) {
                String cells = "[" + String.join("][", row.value()).replace('"', '\'') + "]";
                records.add(row.origin().replaceFirst(".*:", "") + ": " + (row.problem() == null ? cells : "bad"));
            }
        }
        return records;
    }
}
