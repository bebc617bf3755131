package dev.venire.offline.results;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.MissingNode;
import com.google.common.collect.Iterables;
import dev.venire.config.policy.JurySettings;
import dev.venire.offline.rows.DocumentReader;
import dev.venire.offline.rows.LenientObject;
import dev.venire.offline.statistics.Figures;
import dev.venire.offline.tuning.Ballot;
import dev.venire.rubric.voting.BinaryVote;
import dev.venire.support.input.InvalidInputException;
import dev.venire.support.input.Row;
import dev.venire.support.input.UnknownNames;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads and writes recorded votes: a JSONL file with one ballot on each line. A {@code juries.json} in the same folder
 * names the juries of each such file.
 */
public final class VotesFile {
    private static final int FORMAT_VERSION = 1;
    private static final String JURIES_FILE = "juries.json";

    private VotesFile() {}

    public static boolean isVotesFile(Path file) {
        if (!Files.isRegularFile(file) || DocumentReader.syntaxOf(file) == DocumentReader.Syntax.TEXT) {
            return false;
        }
        try (Stream<Row<JsonNode>> rows = DocumentReader.streamValues(file)) {
            return rows.limit(10).anyMatch(row -> LenientObject.hasAnyKey(row.value(), "votes"));
        }
    }

    /**
     * Reads the juries of a votes file from {@code juries.json}. A jury that is passed in, and is not empty, overrides
     * the one in that file.
     */
    public static Ballot.Juries readJuries(
            Path votes, List<String> compact, List<String> frontier, double frontierCost) {
        Path file = votes.resolveSibling(JURIES_FILE);
        JsonNode entry = Files.exists(file)
                ? DocumentReader.read(file).path(DocumentReader.baseName(votes))
                : MissingNode.getInstance();
        if (entry.path("format_version").asInt() > FORMAT_VERSION) {
            throw new InvalidInputException(file.toString(), "was written by a newer Venire");
        }
        List<String> compactJury = compact.isEmpty()
                ? entry.path("compact").valueStream().map(JsonNode::asText).toList()
                : compact;
        List<String> frontierJury = frontier.isEmpty()
                ? entry.path("frontier").valueStream().map(JsonNode::asText).toList()
                : frontier;
        if (compactJury.isEmpty()
                || frontierJury.isEmpty()
                || Math.max(compactJury.size(), frontierJury.size()) > JurySettings.MAX_SEATS) {
            throw new InvalidInputException(
                    votes.toString(),
                    "needs two juries of 1 to 25 judges, from --compact and --frontier or from a " + JURIES_FILE
                            + " beside it");
        }
        return withCosts(
                compactJury,
                frontierJury,
                entry.path("costs")
                        .propertyStream()
                        .collect(Collectors.toMap(
                                Map.Entry::getKey, cost -> cost.getValue().asDouble())),
                frontierCost,
                entry.path("simulated").asBoolean());
    }

    /**
     * Returns the juries with the cost of a call to each judge. Unless every judge has a measured cost, a compact call
     * costs 1 and a frontier call costs {@code frontierCost}.
     */
    public static Ballot.Juries withCosts(
            List<String> compact,
            List<String> frontier,
            Map<String, Double> measured,
            double frontierCost,
            boolean simulated) {
        Map<String, Double> costs = new HashMap<>();
        compact.forEach(judge -> costs.put(judge, 1.0));
        frontier.forEach(judge -> costs.put(judge, frontierCost));
        boolean allMeasured = costs.keySet().stream().allMatch(judge -> measured.getOrDefault(judge, 0.0) > 0);
        return new Ballot.Juries(compact, frontier, allMeasured ? measured : costs, simulated);
    }

    /** Reads the ballots. A bad line is skipped, and reported to {@code badLines}. */
    public static List<Ballot> read(Path file, Ballot.Juries juries, Consumer<InvalidInputException> badLines) {
        List<Ballot> ballots = new ArrayList<>();
        Set<String> judges = new HashSet<>();
        try (Stream<Row<JsonNode>> rows = DocumentReader.streamValues(file)) {
            rows.forEachOrdered(row -> {
                try {
                    JsonNode line = row.orThrow();
                    ballots.add(DocumentReader.withSource(
                            row.origin(), () -> parseBallot(new LenientObject(line), juries, judges)));
                } catch (InvalidInputException e) {
                    badLines.accept(e);
                }
            });
        }
        for (String judge : Iterables.concat(juries.compact(), juries.frontier())) {
            if (!judges.contains(judge)) {
                throw new InvalidInputException(file.toString(), UnknownNames.message("judge", judge, judges));
            }
        }
        return ballots;
    }

    public static void write(Path file, List<Ballot> ballots, Ballot.Juries juries, Map<String, Double> measuredCosts) {
        OutputFiles.writeLines(file, ballots.stream().map(ballot -> {
            Map<String, @Nullable Integer> votes = new LinkedHashMap<>();
            IntStream.range(0, ballot.compact().size())
                    .forEach(i -> votes.put(
                            juries.compact().get(i), toNumber(ballot.compact().get(i))));
            IntStream.range(0, ballot.frontier().size())
                    .forEach(i -> votes.put(
                            juries.frontier().get(i), toNumber(ballot.frontier().get(i))));
            return new Figures()
                    .put("id", ballot.id())
                    .put("gold", toNumber(ballot.gold()))
                    .put("characters", ballot.characters())
                    .put("votes", votes)
                    .asMap();
        }));
        OutputFiles.writeJson(
                file.resolveSibling(JURIES_FILE),
                new Figures()
                        .put(
                                DocumentReader.baseName(file),
                                new Figures()
                                        .put("format_version", FORMAT_VERSION)
                                        .put("compact", juries.compact())
                                        .put("frontier", juries.frontier())
                                        .put("costs", measuredCosts)
                                        .put("simulated", juries.simulated()))
                        .asMap());
    }

    private static Ballot parseBallot(LenientObject line, Ballot.Juries juries, Set<String> judges) {
        JsonNode votes = line.get("votes");
        if (!votes.isObject()) {
            throw new InvalidInputException("votes", "is required, as an object with a vote for each judge");
        }
        votes.fieldNames().forEachRemaining(judges::add);
        Function<List<String>, List<BinaryVote>> votesOf = jury -> jury.stream()
                .map(judge -> parseVote("votes." + judge, votes.path(judge)))
                .toList();
        return new Ballot(
                line.requireText("id").strip(),
                votesOf.apply(juries.compact()),
                votesOf.apply(juries.frontier()),
                parseVote("gold", line.get("gold")),
                line.number("characters").orElse(-1.0).intValue());
    }

    private static BinaryVote parseVote(String place, JsonNode vote) {
        return switch (vote.isContainerNode() ? "?" : vote.asText("").strip().toLowerCase(Locale.ROOT)) {
            case "1", "1.0", "true" -> BinaryVote.MET;
            case "0", "0.0", "false" -> BinaryVote.UNMET;
            case "" -> BinaryVote.NOTHING;
            default -> throw new InvalidInputException(place, "must be 1, 0 or null");
        };
    }

    private static @Nullable Integer toNumber(BinaryVote vote) {
        return vote == BinaryVote.NOTHING ? null : 1 - vote.answer();
    }
}
