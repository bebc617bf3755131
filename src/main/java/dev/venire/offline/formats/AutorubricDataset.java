package dev.venire.offline.formats;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.venire.offline.chat.ChatMessages;
import dev.venire.offline.dataset.Dataset;
import dev.venire.offline.dataset.GroundTruth;
import dev.venire.offline.dataset.Workload;
import dev.venire.offline.rows.DocumentReader;
import dev.venire.offline.rows.LenientObject;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.support.input.Unicode;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.Contract;
import dev.venire.v1.FewShot;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.LabelledSubmission;
import dev.venire.v1.Submission;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads an Autorubric dataset: submissions with a shared rubric or one each, and optionally their true labels. */
final class AutorubricDataset {
    private final Path file;
    private final LenientObject dataset;
    private final List<String> warnings = new ArrayList<>();
    private final AutorubricRubric rubrics = new AutorubricRubric(warnings);

    private AutorubricDataset(Path file, LenientObject dataset) {
        this.file = file;
        this.dataset = dataset;
    }

    static Dataset read(Path file, LenientObject dataset, int fewShot) {
        if (!dataset.get("items").isArray()) {
            throw new InvalidInputException("items", "must be a list");
        }
        return new AutorubricDataset(file, dataset).read(fewShot);
    }

    private Dataset read(int fewShot) {
        Contract shared = !dataset.has("rubric")
                ? null
                : Fields.read("rubric", () -> {
                    Contract.Builder contract = withTask(rubrics.read(dataset.get("rubric")), dataset);
                    if (fewShot != 0) {
                        contract.setFewShot(fewShotExamples(Dataset.buildValidated(contract), fewShot));
                    }
                    return Dataset.buildValidated(contract);
                });
        List<Row<GradeRequest>> rows = new ArrayList<>();
        DocumentReader.arrayItems(dataset.get("items"), file + ": items")
                .forEachOrdered(row -> rows.add(request(row, rows.size(), shared)));
        return new Dataset(
                "an Autorubric dataset",
                shared == null ? Map.of() : Map.of(Dataset.ANY_TASK, shared),
                rows::stream,
                warnings);
    }

    private Row<GradeRequest> request(Row<JsonNode> row, int index, @Nullable Contract shared) {
        GradeRequest.Builder request = GradeRequest.newBuilder().setTaskId(Integer.toString(index));
        try {
            LenientObject item = new LenientObject(row.value());
            if (shared == null && !item.has("rubric")) {
                throw new InvalidInputException("rubric", "is required, since the dataset has none for all items");
            }
            Contract.Builder contract = item.has("rubric")
                    ? withTask(Fields.read("rubric", () -> rubrics.read(item.get("rubric"))), dataset)
                    : requireNonNull(shared).toBuilder();
            request.setContract(withTask(contract, item)).setSubmission(submission(item));
            ObjectNode fields = JsonNodeFactory.instance.objectNode();
            Stream.of("description", GroundTruth.KEY)
                    .filter(item::has)
                    .forEach(key -> fields.withObjectProperty("metadata").set(key, item.get(key)));
            request.mergeFrom(
                    ProtoJson.read(fields, GradeRequest.getDefaultInstance()).orThrow());
            return row.withValue(request.build());
        } catch (InvalidInputException e) {
            return row.withValue(request.build()).withProblem(e);
        }
    }

    /**
     * Copies the prompt and the reference answer into the contract. A prompt may be a list of texts and images, and its
     * images become the references of the contract.
     */
    private Contract.Builder withTask(Contract.Builder contract, LenientObject source) {
        source.text("reference_submission").ifPresent(contract::setReferenceAnswer);
        JsonNode prompt = source.get("prompt");
        if (!prompt.isMissingNode()) {
            List<JsonNode> parts = prompt.isArray() ? prompt.valueStream().toList() : List.of(prompt);
            ReferenceFiles files = new ReferenceFiles(Workload.folderOf(file), Workload.folderOf(file));
            contract.clearReferences()
                    .setTaskPrompt(parts.stream()
                            .filter(JsonNode::isValueNode)
                            .map(part -> Unicode.toWellFormed(part.asText()))
                            .collect(joining("\n")));
            parts.stream()
                    .filter(JsonNode::isContainerNode)
                    .forEach(part -> contract.addReferences(
                            Fields.read("prompt", () -> files.read(new LenientObject(part).requireText("image")))));
        }
        return contract;
    }

    private static Submission submission(LenientObject item) {
        if (!item.has("submission")) {
            throw new InvalidInputException("submission", "is required");
        }
        return Fields.read("submission", () -> ChatMessages.submission(item.get("submission")));
    }

    /**
     * Builds few-shot examples from the labelled items. It keeps one more of each label than judges are shown, because
     * an item is never used as its own example.
     */
    private FewShot fewShotExamples(Contract contract, int count) {
        FewShot.Builder fewShot = FewShot.newBuilder().setCount(count);
        Map<String, Integer> kept = new HashMap<>();
        for (JsonNode node : dataset.get("items")) {
            JsonNode truth = node.path("ground_truth");
            if (truth.size() != contract.getCriteriaCount()
                    || node.hasNonNull("rubric")
                    || !node.hasNonNull("submission")) {
                continue;
            }
            LabelledSubmission.Builder example = LabelledSubmission.newBuilder()
                    .setSubmission(submission(new LenientObject(node)))
                    .setTaskPrompt(node.path("prompt").asText(""));
            for (int i = 0; i < truth.size(); i++) {
                if (kept.merge(i + truth.path(i).asText(), 1, Integer::sum) <= count + 1) {
                    example.addLabelsBuilder()
                            .setCriterionId(contract.getCriteria(i).getId())
                            .setLabel(truth.path(i).asText())
                            .setReason(node.path("ground_truth_reasons").path(i).asText(""));
                }
            }
            if (example.getLabelsCount() > 0) {
                fewShot.addExamples(example);
            }
        }
        if (fewShot.getExamplesCount() == 0) {
            warnings.add("no item has a ground_truth for every criterion, so judges get no examples");
        }
        return fewShot.build();
    }
}
