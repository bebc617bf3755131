package dev.venire.app.cli.common;

import static java.util.stream.Collectors.joining;

import com.google.common.base.Strings;
import dev.venire.support.input.Excerpt;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Rows of text in aligned columns. */
public final class TextTable {
    private final List<List<String>> rows = new ArrayList<>();

    /** Adds a row. Cells may hold users' text, so control characters are removed and long cells are cut short. */
    public TextTable row(Object... cells) {
        rows.add(Arrays.stream(cells)
                .map(cell -> Excerpt.oneLine(cell.toString(), 240))
                .toList());
        return this;
    }

    @Override
    public String toString() {
        Map<Integer, Integer> widths = new HashMap<>();
        rows.forEach(row -> IntStream.range(0, row.size())
                .forEach(i -> widths.merge(i, row.get(i).length(), Math::max)));
        StringBuilder text = new StringBuilder();
        for (List<String> row : rows) {
            String line = IntStream.range(0, row.size())
                    .mapToObj(i -> Strings.padEnd(row.get(i), widths.getOrDefault(i, 0), ' '))
                    .collect(joining("  "));
            text.append(line.stripTrailing()).append('\n');
        }
        return text.toString();
    }
}
