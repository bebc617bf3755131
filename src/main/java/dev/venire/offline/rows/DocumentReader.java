package dev.venire.offline.rows;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.google.common.io.MoreFiles;
import dev.venire.support.files.TextFile;
import dev.venire.support.files.YamlReader;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Limits;
import dev.venire.support.input.Row;
import dev.venire.support.json.ProtoJson;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Tells a file's syntax by its content, and reads it as one tree or as a stream of values. */
public final class DocumentReader {
    private static final Pattern YAML_START = Pattern.compile("---.*|%YAML.*|- .*|-|[\"']?[\\w .-]+[\"']?\\s*:( .*)?");

    /** How a file is written. */
    public enum Syntax {
        JSON_LINES,
        JSON_LIST,
        JSON_OBJECT,
        YAML,
        /** Anything else, which may be a {@link SheetReader}. */
        TEXT
    }

    private DocumentReader() {}

    /** The extension decides only where the content cannot: a spreadsheet's title can look like YAML. */
    public static Syntax syntaxOf(Path file) {
        try (LineReader lines = new LineReader(file)) {
            LineReader.Line first = lines.nextWithText();
            while (first != null && first.text().strip().startsWith("#")) {
                first = lines.nextWithText();
            }
            String start = first == null ? "" : first.text().strip();
            LineReader.Line second = lines.nextWithText();
            boolean markedAsLines = hasExtension(file, "jsonl", "ndjson");
            if (start.startsWith("PK\003\004")) {
                throw new InvalidInputException(file.toString(), "is a workbook or an archive; save the sheet as CSV");
            } else if (start.startsWith("{") && start.endsWith("}") && second != null) {
                return Syntax.JSON_LINES;
            } else if (hasExtension(file, "yaml", "yml")) {
                return Syntax.YAML;
            } else if (start.startsWith("[")) {
                return Syntax.JSON_LIST;
            } else if (markedAsLines && !start.equals("{")) {
                return Syntax.JSON_LINES;
            } else if (start.startsWith("{") || hasExtension(file, "json")) {
                return Syntax.JSON_OBJECT;
            }
            return YAML_START.matcher(start).matches() && !hasExtension(file, "csv", "tsv", "tab")
                    ? Syntax.YAML
                    : Syntax.TEXT;
        }
    }

    /** A file of lines is read as a list. */
    public static JsonNode read(Path file) {
        Syntax syntax = syntaxOf(file);
        if (syntax == Syntax.JSON_LINES) {
            try (Stream<Row<JsonNode>> lines = values(file)) {
                return JsonNodeFactory.instance
                        .arrayNode()
                        .addAll(lines.map(Row::orThrow).toList());
            }
        }
        String text = TextFile.read(file);
        return syntax == Syntax.YAML || syntax == Syntax.TEXT
                ? YamlReader.parse(text, file)
                : in(file, () -> ProtoJson.parse(text));
    }

    /** Interprets a file's tree, and puts the file's name before any problem in it. */
    public static <T> T read(Path file, Function<JsonNode, T> interpreter) {
        JsonNode document = read(file);
        return in(file, () -> interpreter.apply(document));
    }

    public static <T> T in(Object source, Supplier<T> reader) {
        try {
            return reader.get();
        } catch (InvalidInputException e) {
            throw e.in(source);
        }
    }

    /** The lines of a file or the items of its list, without holding them all, or else its one value. To be closed. */
    public static Stream<Row<JsonNode>> values(Path file) {
        Syntax syntax = syntaxOf(file);
        if (syntax == Syntax.JSON_LIST) {
            return ProtoJson.parseList(TextFile.open(file), file);
        } else if (syntax == Syntax.JSON_LINES) {
            LineReader lines = new LineReader(file);
            return Stream.generate(() -> Optional.ofNullable(lines.nextWithText()))
                    .takeWhile(Optional::isPresent)
                    .map(line -> parse(line.orElseThrow()).from(lines.origin(line.orElseThrow())))
                    .onClose(lines::close);
        }
        JsonNode document = read(file);
        return document.isArray()
                ? items(document, file + ": ")
                : Stream.of(Row.of(document).from(file.toString()));
    }

    public static Stream<Row<JsonNode>> items(JsonNode list, String place) {
        return IntStream.range(0, list.size()).mapToObj(i -> Row.of(list.get(i)).from(place + "[" + i + "]"));
    }

    public static boolean hasExtension(Path file, String... extensions) {
        return Arrays.asList(extensions)
                .contains(MoreFiles.getFileExtension(file).toLowerCase(Locale.ROOT));
    }

    /** A folder's entries in order of name, without hidden ones and editors' leavings. */
    public static List<Path> entriesOf(Path folder) {
        try (Stream<Path> entries = Files.list(folder)) {
            return entries.filter(entry -> !entry.getFileName().toString().matches("[.~].*|.*(~|\\.bak)"))
                    .sorted()
                    .toList();
        } catch (IOException e) {
            throw TextFile.unusable(folder, e);
        }
    }

    public static String stem(Path file) {
        return MoreFiles.getNameWithoutExtension(file);
    }

    private static Row<JsonNode> parse(LineReader.Line line) {
        Row<JsonNode> unread = Row.of(MissingNode.getInstance());
        if (line.isTooLong()) {
            return unread.failing(new InvalidInputException("", "the line " + Limits.MESSAGE_TOO_LARGE));
        }
        try {
            return Row.of(ProtoJson.parse(line.text()));
        } catch (InvalidInputException e) {
            return unread.failing(e);
        }
    }
}
