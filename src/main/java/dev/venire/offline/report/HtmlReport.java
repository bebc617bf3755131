package dev.venire.offline.report;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.hash.Hashing;
import dev.venire.support.files.TextFile;
import dev.venire.support.input.Excerpt;
import dev.venire.support.json.ProtoJson;
import dev.venire.v1.Contract;
import dev.venire.v1.CriterionResult;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.Submission;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.Base64;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;

/**
 * Builds an HTML report in pieces, so that memory use does not grow with the number of grades. The caller writes out
 * what {@link #begin}, each {@link #add} and {@link #end} return.
 *
 * <p>Grades are embedded in compressed blocks. The page unpacks the short index of every block when it loads, and a
 * block's full traces only when someone opens one of its grades.
 *
 * <p>To prevent script injection, text from users appears in the page only as Base64, and the page's script puts it
 * only into text nodes.
 */
public final class HtmlReport {
    private static final int MAX_GRADES_PER_BLOCK = 500;
    private static final int MAX_BYTES_PER_BLOCK = 2 << 20;
    private static final int MAX_TEXT_LENGTH = 4_000;
    private static final JsonNodeFactory JSON = JsonNodeFactory.instance;
    private static final String STYLE = resource("report.css");
    private static final String SCRIPT = Stream.of("elements.js", "figures.js", "grades.js", "report.js")
            .map(HtmlReport::resource)
            .collect(Collectors.joining());

    private final ArrayNode index = JSON.arrayNode();
    private final ByteArrayOutputStream traces = new ByteArrayOutputStream();
    private final Set<String> contractsInBlock = new HashSet<>();
    private final ObjectNode requirements = JSON.objectNode();

    public String begin() {
        return """
                <!doctype html>
                <html lang="en">
                <meta charset="utf-8">
                <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src '%s'; script-src '%s'">
                <meta name="viewport" content="width=device-width">
                <title>Venire</title>
                <style>%s</style>
                <main><p>Loading…</p></main>
                <noscript>This report needs JavaScript.</noscript>
                """.formatted(cspHash(STYLE), cspHash(SCRIPT), STYLE);
    }

    /**
     * Adds a grade, and returns the HTML that is ready to be written, which is empty until a block is full. The
     * contract and the submission may be empty.
     */
    public String add(Grade grade, Contract contract, String submission) {
        String contractKey = Excerpt.of(grade.getContractHash(), 8);
        if (contract.getCriteriaCount() > 0 && contractsInBlock.add(contractKey)) {
            contract.getCriteriaList()
                    .forEach(criterion -> requirements.put(
                            contractKey + criterion.getId(), Excerpt.of(criterion.getRequirement(), MAX_TEXT_LENGTH)));
        }
        index.add(indexEntry(grade, contractKey));
        traces.write(traces.size() == 0 ? '[' : ',');
        traces.writeBytes(ProtoJson.write(grade.toBuilder()
                .setRequest(GradeRequest.newBuilder()
                        .setSubmission(Submission.newBuilder().setText(Excerpt.of(submission, MAX_TEXT_LENGTH))))
                .build()));
        return index.size() < MAX_GRADES_PER_BLOCK && traces.size() < MAX_BYTES_PER_BLOCK ? "" : flush();
    }

    public String end(String title, boolean simulated, Map<String, ?> figures) {
        ObjectNode summary = JSON.objectNode()
                .put("title", title)
                .put("simulated", simulated)
                .putPOJO("figures", figures);
        return flush() + block("summary", ProtoJson.write(summary)) + "<script>" + SCRIPT + "</script>\n</html>\n";
    }

    /** Returns a grade's index entry: the fields that the page needs for its charts and filters. */
    private static ObjectNode indexEntry(Grade grade, String contractKey) {
        ObjectNode entry = JSON.objectNode()
                .put("task", grade.getTaskId())
                .put("status", grade.getStatus().name())
                .put("score", grade.hasScore() ? grade.getScore() : null)
                .put(
                        "low",
                        grade.hasScore()
                                ? grade.getScore()
                                : grade.getScoreBounds().getLow())
                .put("passed", grade.getPassed())
                .put("cost", grade.getUsage().hasCostUsd() ? grade.getUsage().getCostUsd() : null)
                .put("calls", grade.getUsage().getJudgeCalls())
                .put("simulated", grade.getSimulated())
                .put("contract", contractKey);
        if (grade.hasAgent() || grade.hasAttribution()) {
            entry.put("agent", grade.getAgent())
                    .put(
                            "cause",
                            grade.hasAttribution()
                                    ? grade.getAttribution().getCategory().name()
                                    : "");
        }
        ArrayNode criteria = entry.putArray("criteria");
        grade.getCriteriaList().stream()
                .filter(result -> result.getVotesCount() > 0)
                .forEach(result -> criteria.addArray()
                        .add(result.getId())
                        .add(isSplit(result) ? 1 : 0)
                        .add(result.getEscalated() ? 1 : 0));
        return entry;
    }

    /** Returns whether the judges of the first jury disagreed. */
    private static boolean isSplit(CriterionResult result) {
        return result.getVotesList().stream()
                        .filter(vote -> vote.hasVerdict()
                                && vote.getJury().equals(result.getVotes(0).getJury()))
                        .map(vote -> vote.getVerdict() + vote.getOption())
                        .distinct()
                        .count()
                > 1;
    }

    private String flush() {
        if (index.isEmpty()) {
            return "";
        }
        traces.write(']');
        JsonNode indexBlock = JSON.objectNode().<ObjectNode>set("grades", index).set("requirements", requirements);
        String blocks = block("index", ProtoJson.write(indexBlock)) + block("traces", traces.toByteArray());
        index.removeAll();
        requirements.removeAll();
        contractsInBlock.clear();
        traces.reset();
        return blocks;
    }

    private static String block(String kind, byte[] json) {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream gzip = new GZIPOutputStream(packed)) {
            gzip.write(json);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return "<script type=\"text/plain\" class=\"" + kind + "\">"
                + Base64.getEncoder().encodeToString(packed.toByteArray()) + "</script>\n";
    }

    /** Returns the hash by which the Content Security Policy allows an inline script or style sheet. */
    private static String cspHash(String text) {
        return "sha256-"
                + Base64.getEncoder()
                        .encodeToString(Hashing.sha256().hashString(text, UTF_8).asBytes());
    }

    private static String resource(String name) {
        return TextFile.readResource("/report/" + name);
    }
}
