package dev.venire.offline.formats;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import dev.venire.offline.dataset.Dataset;
import dev.venire.offline.dataset.SubmissionsFile;
import dev.venire.offline.rows.DocumentReader;
import dev.venire.offline.rows.KeyNames;
import dev.venire.offline.rows.LenientObject;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.Contract;
import dev.venire.v1.ExactMatch;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Recognises a file or folder by its content, and reads it with its own tool's defaults.
 *
 * @param matchMode for the exact matches of a bundle
 * @param fewShot how many of a labelled dataset's other items judges are shown
 */
public record Importer(ExactMatch.Mode matchMode, int fewShot) {
    public static final Importer DEFAULT = new Importer(ExactMatch.Mode.WORD, 0);

    public Dataset read(Path path) {
        if (Files.isDirectory(path)) {
            return BundleReader.isIn(path) ? BundleReader.readFolder(path, matchMode) : read(rubricIn(path));
        }
        if (BundleReader.isPartOfOne(path)) {
            return BundleReader.readFolder(path.toAbsolutePath().resolveSibling(""), matchMode);
        }
        if (DocumentReader.syntaxOf(path) == DocumentReader.Syntax.TEXT) {
            return RubricSheet.read(path);
        }
        if (path.toFile().length() == 0) {
            throw new InvalidInputException(path.toString(), "is empty");
        }
        JsonNode first = firstValue(path);
        if (LenientObject.mentions(first, "rubrics")) {
            return HealthBench.read(path);
        } else if (LenientObject.mentions(first, "submission", "contract", "contract_name")
                || (first.isMissingNode() && DocumentReader.syntaxOf(path) == DocumentReader.Syntax.JSON_LINES)) {
            return new Dataset(
                    "requests",
                    Map.of(),
                    () -> DocumentReader.values(path).map(SubmissionsFile::wholeRequest),
                    List.of());
        }
        return DocumentReader.read(path, document -> interpret(path, document));
    }

    private Dataset interpret(Path file, JsonNode whole) {
        JsonNode document = whole.isArray()
                        && whole.size() == 1
                        && (isOurs(whole.get(0)) || LenientObject.mentions(whole.get(0), "items"))
                ? whole.get(0)
                : whole;
        if (LenientObject.mentions(document, "items") && LenientObject.mentions(document, "rubric")) {
            return AutorubricDataset.read(file, new LenientObject(document), fewShot);
        } else if (BundleReader.isOneFile(document)) {
            return BundleReader.readOneFile(file, document, matchMode);
        } else if (isOurs(document)) {
            Contract contract =
                    ProtoJson.read(document, Contract.getDefaultInstance()).orThrow();
            return new Dataset(
                    "a Venire contract",
                    Map.of(Dataset.ANY_TASK, Dataset.valid(contract.toBuilder())),
                    null,
                    List.of());
        } else if (document.isArray() || LenientObject.mentions(document, "rubric", "sections", "criteria")) {
            List<String> warnings = new ArrayList<>();
            return new Dataset(
                    "an Autorubric rubric",
                    Map.of(Dataset.ANY_TASK, Dataset.valid(new AutorubricRubric(warnings).read(document))),
                    null,
                    warnings);
        }
        throw new InvalidInputException("", "is not a contract, a rubric, a bundle, a dataset or a list of requests");
    }

    /** Our contracts and Autorubric's rubrics can both be an object of criteria. Only ours have ids, or settings. */
    private static boolean isOurs(JsonNode document) {
        boolean hasOurSettings = document.propertyStream()
                .map(member -> KeyNames.of(member.getKey()))
                .anyMatch(key -> !key.equals("criteria")
                        && !key.equals("guidelines")
                        && Contract.getDescriptor().findFieldByName(key) != null);
        return !LenientObject.mentions(document, "rubric", "sections", "task", "title")
                && (hasOurSettings
                        || document.path("criteria").valueStream().anyMatch(criterion -> criterion.has("id")));
    }

    /** The first value that can be read, since a bad first line should not hide what the others are. */
    private static JsonNode firstValue(Path file) {
        try (Stream<Row<JsonNode>> values = DocumentReader.values(file)) {
            return values.limit(100)
                    .map(Row::value)
                    .filter(JsonNode::isObject)
                    .findFirst()
                    .orElse(MissingNode.getInstance());
        }
    }

    private static Path rubricIn(Path folder) {
        List<Path> candidates = DocumentReader.entriesOf(folder).stream()
                .filter(file -> Files.isRegularFile(file)
                        && DocumentReader.hasExtension(file, "json", "jsonl", "yaml", "yml", "csv", "tsv"))
                .filter(file ->
                        !Set.of("submissions", "venire", "grades").contains(KeyNames.of(DocumentReader.stem(file))))
                .toList();
        List<Path> named = candidates.stream()
                .filter(file -> Set.of("contract", "rubric").contains(KeyNames.of(DocumentReader.stem(file))))
                .toList();
        List<Path> found = named.isEmpty() ? candidates : named;
        if (found.size() != 1) {
            throw new InvalidInputException(
                    folder.toString(),
                    found.isEmpty()
                            ? "holds no bundle, contract or rubric"
                            : "holds several files that may be the rubric; name one");
        }
        return found.get(0);
    }
}
