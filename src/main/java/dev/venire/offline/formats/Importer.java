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
 * Detects the format of a file or folder from its content, and reads it with the defaults of the tool that it comes
 * from.
 *
 * @param matchMode the mode for the exact-match criteria of an AsymmetryZero bundle
 * @param fewShot how many other items of a labelled dataset the judges are shown as examples
 */
public record Importer(ExactMatch.Mode matchMode, int fewShot) {
    public static final Importer DEFAULT = new Importer(ExactMatch.Mode.WORD, 0);

    public Dataset read(Path path) {
        if (Files.isDirectory(path)) {
            return BundleReader.isBundleFolder(path)
                    ? BundleReader.readFolder(path, matchMode)
                    : read(findRubric(path));
        }
        if (BundleReader.isFileOfBundleFolder(path)) {
            return BundleReader.readFolder(path.toAbsolutePath().resolveSibling(""), matchMode);
        }
        if (DocumentReader.syntaxOf(path) == DocumentReader.Syntax.TEXT) {
            return RubricSheet.read(path);
        }
        if (path.toFile().length() == 0) {
            throw new InvalidInputException(path.toString(), "is empty");
        }
        JsonNode first = firstObject(path);
        if (LenientObject.hasAnyKey(first, "rubrics")) {
            return HealthBench.read(path);
        } else if (LenientObject.hasAnyKey(first, "submission", "contract", "contract_name")
                || (first.isMissingNode() && DocumentReader.syntaxOf(path) == DocumentReader.Syntax.JSON_LINES)) {
            return new Dataset(
                    "requests",
                    Map.of(),
                    () -> DocumentReader.streamValues(path).map(SubmissionsFile::parseFullRequest),
                    List.of());
        }
        return DocumentReader.read(path, document -> readDocument(path, document));
    }

    private Dataset readDocument(Path file, JsonNode root) {
        JsonNode document = root.isArray()
                        && root.size() == 1
                        && (isVenireContract(root.get(0)) || LenientObject.hasAnyKey(root.get(0), "items"))
                ? root.get(0)
                : root;
        if (LenientObject.hasAnyKey(document, "items") && LenientObject.hasAnyKey(document, "rubric")) {
            return AutorubricDataset.read(file, new LenientObject(document), fewShot);
        } else if (BundleReader.isSingleFileBundle(document)) {
            return BundleReader.readSingleFile(file, document, matchMode);
        } else if (isVenireContract(document)) {
            Contract contract =
                    ProtoJson.read(document, Contract.getDefaultInstance()).orThrow();
            return new Dataset(
                    "a Venire contract",
                    Map.of(Dataset.ANY_TASK, Dataset.buildValidated(contract.toBuilder())),
                    null,
                    List.of());
        } else if (document.isArray() || LenientObject.hasAnyKey(document, "rubric", "sections", "criteria")) {
            List<String> warnings = new ArrayList<>();
            return new Dataset(
                    "an Autorubric rubric",
                    Map.of(Dataset.ANY_TASK, Dataset.buildValidated(new AutorubricRubric(warnings).read(document))),
                    null,
                    warnings);
        }
        throw new InvalidInputException("", "is not a contract, a rubric, a bundle, a dataset or a list of requests");
    }

    /**
     * A Venire contract and an Autorubric rubric can both be an object with {@code criteria}. Only a Venire contract
     * has criterion ids or contract settings.
     */
    private static boolean isVenireContract(JsonNode document) {
        boolean hasContractSettings = document.propertyStream()
                .map(member -> KeyNames.normalize(member.getKey()))
                .anyMatch(key -> !key.equals("criteria")
                        && !key.equals("guidelines")
                        && Contract.getDescriptor().findFieldByName(key) != null);
        return !LenientObject.hasAnyKey(document, "rubric", "sections", "task", "title")
                && (hasContractSettings
                        || document.path("criteria").valueStream().anyMatch(criterion -> criterion.has("id")));
    }

    /** Returns the first object that can be parsed, so that a bad first line does not hide the format of the others. */
    private static JsonNode firstObject(Path file) {
        try (Stream<Row<JsonNode>> values = DocumentReader.streamValues(file)) {
            return values.limit(100)
                    .map(Row::value)
                    .filter(JsonNode::isObject)
                    .findFirst()
                    .orElse(MissingNode.getInstance());
        }
    }

    /** Finds the rubric in a folder: the file named "contract" or "rubric", or else the only candidate. */
    private static Path findRubric(Path folder) {
        List<Path> candidates = DocumentReader.listFolder(folder).stream()
                .filter(file -> Files.isRegularFile(file)
                        && DocumentReader.hasExtension(file, "json", "jsonl", "yaml", "yml", "csv", "tsv"))
                .filter(file -> !Set.of("submissions", "venire", "grades")
                        .contains(KeyNames.normalize(DocumentReader.baseName(file))))
                .toList();
        List<Path> named = candidates.stream()
                .filter(file ->
                        Set.of("contract", "rubric").contains(KeyNames.normalize(DocumentReader.baseName(file))))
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
