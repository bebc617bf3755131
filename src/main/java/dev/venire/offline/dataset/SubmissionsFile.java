package dev.venire.offline.dataset;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.node.TextNode;
import com.google.protobuf.Descriptors.FieldDescriptor;
import dev.venire.offline.chat.ChatMessages;
import dev.venire.offline.rows.DocumentReader;
import dev.venire.offline.rows.LenientObject;
import dev.venire.offline.rows.SheetReader;
import dev.venire.support.files.TextFile;
import dev.venire.support.input.Excerpt;
import dev.venire.support.input.Fields;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.Evidence;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Submission;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Reads a file of submissions. Columns that mean nothing to Venire travel with the grade, as its metadata. */
public final class SubmissionsFile {
    private static final String[] TEXT = {
        "submission", "response", "completion", "model_response", "output", "messages", "text"
    };
    private static final String[] TASK = {"task_prompt", "task_messages", "prompt"};
    private static final String[] TASK_ID = {"task_id", "prompt_id", "id"};
    private static final Set<String> OURS = GradeRequest.getDescriptor().getFields().stream()
            .map(FieldDescriptor::getName)
            .collect(Collectors.toSet());

    private SubmissionsFile() {}

    /** The stream is to be closed. */
    public static Stream<Row<GradeRequest>> read(Path file) {
        return objects(file).map(SubmissionsFile::request);
    }

    /** A file that is one submission. Its name says whether it is text, a diff, or our own message. */
    public static Submission one(Path file) {
        if (DocumentReader.stem(file).endsWith(".submission")) {
            return DocumentReader.read(file, ChatMessages::submission);
        }
        return (DocumentReader.hasExtension(file, "diff", "patch")
                        ? Submission.newBuilder()
                                .setEvidence(Evidence.newBuilder().setDiff(TextFile.read(file)))
                        : Submission.newBuilder().setText(TextFile.read(file)))
                .build();
    }

    /** A row of a file of requests, which is our own format, so that an unknown field is an error. */
    public static Row<GradeRequest> wholeRequest(Row<JsonNode> row) {
        if (row.problem() != null) {
            return row.holding(GradeRequest.getDefaultInstance());
        }
        if (row.value() instanceof ObjectNode object
                && object.path("submission").isTextual()) {
            object.set("submission", object.objectNode().set("text", object.get("submission")));
        }
        return ProtoJson.read(row.value(), GradeRequest.getDefaultInstance()).from(row.origin());
    }

    private static Stream<Row<JsonNode>> objects(Path file) {
        DocumentReader.Syntax syntax = DocumentReader.syntaxOf(file);
        if (syntax == DocumentReader.Syntax.TEXT) {
            Set<String> known = Stream.concat(
                            OURS.stream(), Stream.of(TEXT, TASK, TASK_ID).flatMap(Arrays::stream))
                    .collect(Collectors.toSet());
            return SheetReader.find(file, Set.of(TEXT), known)
                    .orElseThrow(
                            () -> new InvalidInputException(file.toString(), "has no header with a submission column"))
                    .rows();
        }
        if (syntax == DocumentReader.Syntax.JSON_LINES || syntax == DocumentReader.Syntax.JSON_LIST) {
            return DocumentReader.values(file);
        }
        JsonNode document = DocumentReader.read(file);
        JsonNode list = document.has("submissions") ? document.get("submissions") : document;
        if (list.isArray() || LenientObject.mentions(list, TEXT) || LenientObject.mentions(list, TASK_ID)) {
            return list.isArray()
                    ? DocumentReader.items(list, file + ": ")
                    : Stream.of(Row.of(list).from(file.toString()));
        }
        return list.propertyStream()
                .map(byTask -> Row.<JsonNode>of(JsonNodeFactory.instance
                                .objectNode()
                                .put("task_id", byTask.getKey())
                                .set("submission", byTask.getValue()))
                        .from(file + ": " + Excerpt.line(byTask.getKey(), 80)));
    }

    private static Row<GradeRequest> request(Row<JsonNode> row) {
        GradeRequest.Builder request = GradeRequest.newBuilder();
        try {
            if (row.value().isTextual()) {
                request.setSubmission(ChatMessages.submission(row.value()));
            } else if (!row.value().isMissingNode()) {
                fill(request, new LenientObject(row.value()));
            }
            return row.holding(request.build());
        } catch (InvalidInputException e) {
            return row.holding(request.build()).failing(e);
        }
    }

    private static void fill(GradeRequest.Builder request, LenientObject row) {
        Set<String> rest = new LinkedHashSet<>(row.keys());
        take(row, rest, TASK_ID).flatMap(row::name).ifPresent(request::setTaskId);
        take(row, rest, TASK).ifPresent(key -> ChatMessages.withTask(request, key, row.get(key)));
        String key = take(row, rest, TEXT)
                .orElseThrow(() -> new InvalidInputException(
                        "submission", "is required (found: " + Excerpt.line(String.join(", ", row.keys()), 200) + ")"));
        Submission submission = Fields.one(key, () -> ChatMessages.submission(row.get(key)));
        if (submission.getMessagesCount() == 0
                && row.get(key).isValueNode()
                && rest.remove("thinking")
                && row.text("thinking").isPresent()) {
            submission = Submission.newBuilder()
                    .setThinking(row.requireText("thinking"))
                    .setOutput(submission.getText())
                    .build();
        }
        request.setSubmission(submission)
                .mergeFrom(ProtoJson.read(others(row, rest), GradeRequest.getDefaultInstance())
                        .orThrow());
    }

    private static ObjectNode others(LenientObject row, Set<String> keys) {
        ObjectNode fields = JsonNodeFactory.instance.objectNode();
        if (row.get("metadata").isObject() && keys.remove("metadata")) {
            fields.set("metadata", row.get("metadata").deepCopy());
        }
        for (String key : keys) {
            JsonNode value = row.get(key);
            if (value.isContainerNode() || row.text(key).isPresent()) {
                boolean isField = OURS.contains(key) && !key.equals("metadata");
                (isField ? fields : fields.withObjectProperty("metadata"))
                        .set(
                                key,
                                isField && value.isTextual()
                                        ? TextNode.valueOf(value.asText().strip())
                                        : value);
            }
        }
        return fields;
    }

    private static Optional<String> take(LenientObject row, Set<String> rest, String... names) {
        Optional<String> found = Arrays.stream(names).filter(row::has).findFirst();
        found.ifPresent(rest::remove);
        return found;
    }
}
