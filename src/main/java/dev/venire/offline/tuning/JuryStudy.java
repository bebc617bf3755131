package dev.venire.offline.tuning;

import static dev.venire.offline.statistics.Figures.share;

import dev.venire.offline.statistics.ConfusionMatrix;
import dev.venire.offline.statistics.Figures;
import dev.venire.offline.statistics.InterRaterAgreement;
import dev.venire.offline.statistics.PairedScores;
import dev.venire.rubric.contract.Scale;
import dev.venire.rubric.voting.BinaryVote;
import dev.venire.v1.Usage;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.commons.math3.stat.StatUtils;

/** A compact jury beside a frontier one, in the tables of the AsymmetryZero paper. */
public final class JuryStudy {
    private static final int MAX_RUNS_SHOWN = 50;

    /** One submission's score under each jury, and whether it passes under the frontier one. */
    public record TaskScores(String run, double compact, double frontier, boolean passed) {}

    /** One jury's votes on one criterion. */
    public record Sitting(boolean frontier, Usage usage, double latencyMillis) {}

    private enum Pool {
        COMPACT(Ballot::compact),
        FRONTIER(Ballot::frontier);

        @SuppressWarnings("ImmutableEnumChecker") // A method reference.
        private final Function<Ballot, List<BinaryVote>> votes;

        Pool(Function<Ballot, List<BinaryVote>> votes) {
            this.votes = votes;
        }

        String label() {
            return name().toLowerCase(Locale.ROOT);
        }
    }

    private final List<Ballot> ballots;
    private final Ballot.Juries juries;

    public JuryStudy(List<Ballot> ballots, Ballot.Juries juries) {
        this.ballots = ballots;
        this.juries = juries;
    }

    /** Recorded votes have no contracts, so each ballot stands for a task of one criterion. */
    public Figures figures() {
        return figures(
                decided(ballots).stream()
                        .map(ballot -> new TaskScores(
                                ballot.run(),
                                Ballot.majority(ballot.compact()) == BinaryVote.MET ? 1 : 0,
                                ballot.reference() == BinaryVote.MET ? 1 : 0,
                                ballot.reference() == BinaryVote.MET))
                        .toList(),
                List.of());
    }

    public Figures figures(List<TaskScores> tasks, List<Sitting> sittings) {
        Map<String, List<Ballot>> byRun =
                ballots.stream().collect(Collectors.groupingBy(Ballot::run, TreeMap::new, Collectors.toList()));
        ConfusionMatrix confusion = new ConfusionMatrix(
                Scale.BINARY.labels(),
                false,
                decided(ballots).stream()
                        .map(ballot -> new ConfusionMatrix.Case(
                                ballot.reference().answer(),
                                Ballot.majority(ballot.compact()).answer()))
                        .toList());
        return new Figures()
                .put(
                        "agreement",
                        new Figures()
                                .put("ballots", ballots.size())
                                .put(
                                        "left_out_as_ties",
                                        ballots.size() - decided(ballots).size())
                                .put("majority_agreement", confusion.accuracy())
                                .put("kappa", confusion.kappa())
                                .put("confusion", confusion.figures().asMap().get("confusion")))
                .put("juries", Stream.of(Pool.values()).map(this::ofJury).toList())
                .put("task_scores", stability(tasks))
                .put(
                        "runs",
                        byRun.entrySet().stream()
                                .limit(MAX_RUNS_SHOWN)
                                .map(run -> ofRun(
                                        run.getKey(),
                                        run.getValue(),
                                        tasks.stream()
                                                .filter(task -> task.run().equals(run.getKey()))
                                                .toList()))
                                .toList())
                .put("economics", economics(sittings))
                .put("dissent_by_length", byLength())
                .put(
                        "rules",
                        PolicyReplay.ofFixedRules(VotePatternCount.of(ballots), juries).entrySet().stream()
                                .map(rule -> PolicyReplay.figures(rule.getKey(), List.of(rule.getValue())))
                                .toList());
    }

    /** The rows of the paper's mixed model: instance, run, pool, compact, severity, characters and standardised log length. */
    public List<List<Object>> longFormat() {
        List<Ballot> full = decided(ballots).stream()
                .filter(ballot -> Ballot.dissent(ballot.compact()) >= 0 && Ballot.dissent(ballot.frontier()) >= 0)
                .toList();
        double[] lengths = full.stream()
                .filter(ballot -> ballot.characters() >= 0)
                .mapToDouble(ballot -> Math.log1p(ballot.characters()))
                .toArray();
        double mean = StatUtils.mean(lengths);
        double deviation = Math.sqrt(StatUtils.populationVariance(lengths));
        return full.stream()
                .flatMap(ballot -> Stream.of(Pool.values())
                        .map(pool -> List.<Object>of(
                                ballot.id(),
                                ballot.run(),
                                pool.label(),
                                pool == Pool.COMPACT ? 1 : 0,
                                Ballot.dissent(pool.votes.apply(ballot)),
                                Optional.of(ballot.characters()).filter(count -> count >= 0),
                                Optional.of((Math.log1p(ballot.characters()) - mean) / deviation)
                                        .filter(z -> Double.isFinite(z) && deviation > 1e-12))))
                .toList();
    }

    private Figures ofJury(Pool pool) {
        List<Ballot> labelled = ballots.stream()
                .filter(ballot -> ballot.gold() != BinaryVote.NOTHING
                        && Ballot.majority(pool.votes.apply(ballot)) != BinaryVote.NOTHING)
                .toList();
        List<int[]> ratings = ballots.stream()
                .map(pool.votes)
                .map(votes -> votes.stream()
                        .mapToInt(vote -> vote == BinaryVote.NOTHING ? InterRaterAgreement.MISSING : vote.answer())
                        .toArray())
                .toList();
        return new Figures()
                .put("jury", pool.label())
                .put("unanimous", dissent(ballots, pool, 0))
                .put("one_dissenter", dissent(ballots, pool, 1))
                .put("split", dissent(ballots, pool, 2))
                .put(
                        "accuracy_on_labels",
                        share(labelled, ballot -> ballot.gold() == Ballot.majority(pool.votes.apply(ballot))))
                .putAll(new InterRaterAgreement(ratings, Scale.BINARY.values(), false).figures());
    }

    private static Figures ofRun(String run, List<Ballot> own, List<TaskScores> tasks) {
        Figures figures = new Figures()
                .put("run", run)
                .put("tasks", tasks.size())
                .put(
                        "agreement",
                        share(decided(own), ballot -> ballot.reference() == Ballot.majority(ballot.compact())));
        for (Pool pool : Pool.values()) {
            figures.put(pool.label() + "_one_dissenter", dissent(own, pool, 1))
                    .put(pool.label() + "_split", dissent(own, pool, 2))
                    .put(
                            pool.label() + "_score",
                            Figures.mean(tasks.stream()
                                    .mapToDouble(task -> pool == Pool.COMPACT ? task.compact() : task.frontier())));
        }
        return figures.put("pass_rate", share(tasks, TaskScores::passed));
    }

    private static Figures stability(List<TaskScores> tasks) {
        double[] gaps = tasks.stream()
                .mapToDouble(task -> task.frontier() - task.compact())
                .toArray();
        return new Figures()
                .put("tasks", tasks.size())
                .put(
                        "pearson",
                        new PairedScores(tasks.stream()
                                        .map(task -> new PairedScores.Case(task.frontier(), task.compact()))
                                        .toList())
                                .pearson())
                .put("unchanged", share(tasks, task -> task.frontier() == task.compact()))
                .put("median_gap", StatUtils.percentile(gaps, 50))
                .put("mean_absolute_gap", Figures.mean(Arrays.stream(gaps).map(Math::abs)))
                .put("gap_deviation", gaps.length < 2 ? Double.NaN : Math.sqrt(StatUtils.variance(gaps)))
                .put("largest_gap", Arrays.stream(gaps).map(Math::abs).max().orElse(Double.NaN));
    }

    /** Means for one criterion, summed over a jury's calls. */
    private static List<Figures> economics(List<Sitting> sittings) {
        Map<String, ToDoubleFunction<Sitting>> measures = new LinkedHashMap<>();
        measures.put(
                "cost in USD",
                sitting -> sitting.usage().hasCostUsd() ? sitting.usage().getCostUsd() : Double.NaN);
        measures.put("latency in ms", Sitting::latencyMillis);
        measures.put("output tokens", sitting -> sitting.usage().getOutputTokens());
        measures.put(
                "total tokens",
                sitting -> (double) sitting.usage().getInputTokens()
                        + sitting.usage().getOutputTokens());
        return measures.entrySet().stream()
                .map(measure -> {
                    double frontier = Figures.mean(
                            sittings.stream().filter(Sitting::frontier).mapToDouble(measure.getValue()));
                    double compact = Figures.mean(sittings.stream()
                            .filter(sitting -> !sitting.frontier())
                            .mapToDouble(measure.getValue()));
                    return new Figures()
                            .put("for_each_criterion", measure.getKey())
                            .put("frontier", frontier)
                            .put("compact", compact)
                            .put("reduction", 1 - share(compact, frontier));
                })
                .toList();
    }

    private List<Figures> byLength() {
        double median = StatUtils.percentile(
                ballots.stream()
                        .mapToDouble(Ballot::characters)
                        .filter(count -> count >= 0)
                        .toArray(),
                50);
        List<Figures> rows = new ArrayList<>();
        for (Pool pool : Double.isNaN(median) ? List.<Pool>of() : List.of(Pool.values())) {
            for (boolean longer : List.of(false, true)) {
                List<Ballot> half = ballots.stream()
                        .filter(ballot -> ballot.characters() >= 0 && (ballot.characters() > median) == longer)
                        .toList();
                rows.add(new Figures()
                        .put("jury", pool.label())
                        .put("characters", (longer ? "over " : "up to ") + (int) median)
                        .put("ballots", half.size())
                        .put("mean_severity", dissent(half, pool, 1) + 2 * dissent(half, pool, 2))
                        .put("split", dissent(half, pool, 2)));
            }
        }
        return rows;
    }

    /** The share, of the ballots on which the whole jury voted, that had this much dissent. */
    private static double dissent(List<Ballot> some, Pool pool, int severity) {
        return share(
                some.stream()
                        .map(pool.votes)
                        .map(Ballot::dissent)
                        .filter(found -> found >= 0)
                        .toList(),
                found -> found == severity);
    }

    private static List<Ballot> decided(List<Ballot> some) {
        return some.stream()
                .filter(ballot -> ballot.reference() != BinaryVote.NOTHING
                        && Ballot.majority(ballot.compact()) != BinaryVote.NOTHING)
                .toList();
    }
}
