package dev.venire.offline.tuning;

import static dev.venire.offline.statistics.Figures.fraction;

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

/** Compares a compact jury with a frontier jury, and produces the tables of the AsymmetryZero paper. */
public final class JuryStudy {
    private static final int MAX_RUNS_SHOWN = 50;

    /** One submission's score under each jury, and whether it passes under the frontier one. */
    record TaskScores(String run, double compact, double frontier, boolean passed) {}

    /** The usage and latency of one jury on one criterion, summed over its calls. */
    record JuryUsage(boolean frontier, Usage usage, double latencyMillis) {}

    /** One of the two juries, which the paper calls pools. */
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

    /**
     * Returns the tables for recorded votes. Those have no contracts, so each ballot counts as a task with one
     * criterion.
     */
    public Figures figures() {
        return figures(
                withoutTies(ballots).stream()
                        .map(ballot -> new TaskScores(
                                ballot.run(),
                                Ballot.majority(ballot.compact()) == BinaryVote.MET ? 1 : 0,
                                ballot.frontierVerdict() == BinaryVote.MET ? 1 : 0,
                                ballot.frontierVerdict() == BinaryVote.MET))
                        .toList(),
                List.of());
    }

    Figures figures(List<TaskScores> tasks, List<JuryUsage> usages) {
        Map<String, List<Ballot>> byRun =
                ballots.stream().collect(Collectors.groupingBy(Ballot::run, TreeMap::new, Collectors.toList()));
        ConfusionMatrix confusion = new ConfusionMatrix(
                Scale.BINARY.labels(),
                false,
                withoutTies(ballots).stream()
                        .map(ballot -> new ConfusionMatrix.Case(
                                ballot.frontierVerdict().answer(),
                                Ballot.majority(ballot.compact()).answer()))
                        .toList());
        Figures agreement = new Figures()
                .put("ballots", ballots.size())
                .put("left_out_as_ties", ballots.size() - withoutTies(ballots).size())
                .put("majority_agreement", confusion.accuracy())
                .put("kappa", confusion.kappa())
                .put("confusion", confusion.figures().asMap().get("confusion"));
        List<Figures> runs = byRun.entrySet().stream()
                .limit(MAX_RUNS_SHOWN)
                .map(run -> runFigures(
                        run.getKey(),
                        run.getValue(),
                        tasks.stream()
                                .filter(task -> task.run().equals(run.getKey()))
                                .toList()))
                .toList();
        List<Figures> rules = PolicyReplay.ofFixedRules(VotePatternCount.of(ballots), juries).entrySet().stream()
                .map(rule -> PolicyReplay.figures(rule.getKey(), List.of(rule.getValue())))
                .toList();
        return new Figures()
                .put("agreement", agreement)
                .put("juries", Stream.of(Pool.values()).map(this::juryFigures).toList())
                .put("task_scores", scoreStability(tasks))
                .put("runs", runs)
                .put("economics", economics(usages))
                .put("dissent_by_length", dissentByLength())
                .put("rules", rules);
    }

    /**
     * Returns the input of the paper's mixed-effects model, with a row for each ballot and jury. The columns are
     * instance, run, pool, compact, severity of dissent, characters and standardised log length.
     */
    public List<List<Object>> longFormat() {
        List<Ballot> complete = withoutTies(ballots).stream()
                .filter(ballot ->
                        Ballot.dissentSeverity(ballot.compact()) >= 0 && Ballot.dissentSeverity(ballot.frontier()) >= 0)
                .toList();
        double[] lengths = complete.stream()
                .filter(ballot -> ballot.characters() >= 0)
                .mapToDouble(ballot -> Math.log1p(ballot.characters()))
                .toArray();
        double mean = StatUtils.mean(lengths);
        double deviation = Math.sqrt(StatUtils.populationVariance(lengths));
        return complete.stream()
                .flatMap(ballot -> Stream.of(Pool.values())
                        .map(pool -> List.<Object>of(
                                ballot.id(),
                                ballot.run(),
                                pool.label(),
                                pool == Pool.COMPACT ? 1 : 0,
                                Ballot.dissentSeverity(pool.votes.apply(ballot)),
                                Optional.of(ballot.characters()).filter(count -> count >= 0),
                                Optional.of((Math.log1p(ballot.characters()) - mean) / deviation)
                                        .filter(z -> Double.isFinite(z) && deviation > 1e-12))))
                .toList();
    }

    private Figures juryFigures(Pool pool) {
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
                .put("unanimous", dissentRate(ballots, pool, 0))
                .put("one_dissenter", dissentRate(ballots, pool, 1))
                .put("split", dissentRate(ballots, pool, 2))
                .put(
                        "accuracy_on_labels",
                        fraction(labelled, ballot -> ballot.gold() == Ballot.majority(pool.votes.apply(ballot))))
                .putAll(new InterRaterAgreement(ratings, Scale.BINARY.values(), false).figures());
    }

    private static Figures runFigures(String run, List<Ballot> ballots, List<TaskScores> tasks) {
        Figures figures = new Figures()
                .put("run", run)
                .put("tasks", tasks.size())
                .put(
                        "agreement",
                        fraction(
                                withoutTies(ballots),
                                ballot -> ballot.frontierVerdict() == Ballot.majority(ballot.compact())));
        for (Pool pool : Pool.values()) {
            figures.put(pool.label() + "_one_dissenter", dissentRate(ballots, pool, 1))
                    .put(pool.label() + "_split", dissentRate(ballots, pool, 2))
                    .put(
                            pool.label() + "_score",
                            Figures.mean(tasks.stream()
                                    .mapToDouble(task -> pool == Pool.COMPACT ? task.compact() : task.frontier())));
        }
        return figures.put("pass_rate", fraction(tasks, TaskScores::passed));
    }

    private static Figures scoreStability(List<TaskScores> tasks) {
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
                .put("unchanged", fraction(tasks, task -> task.frontier() == task.compact()))
                .put("median_gap", StatUtils.percentile(gaps, 50))
                .put("mean_absolute_gap", Figures.mean(Arrays.stream(gaps).map(Math::abs)))
                .put("gap_deviation", gaps.length < 2 ? Double.NaN : Math.sqrt(StatUtils.variance(gaps)))
                .put("largest_gap", Arrays.stream(gaps).map(Math::abs).max().orElse(Double.NaN));
    }

    /** Returns each jury's mean cost, latency and tokens for one criterion. */
    private static List<Figures> economics(List<JuryUsage> usages) {
        Map<String, ToDoubleFunction<JuryUsage>> measures = new LinkedHashMap<>();
        measures.put(
                "cost in USD", jury -> jury.usage().hasCostUsd() ? jury.usage().getCostUsd() : Double.NaN);
        measures.put("latency in ms", JuryUsage::latencyMillis);
        measures.put("output tokens", jury -> jury.usage().getOutputTokens());
        measures.put(
                "total tokens",
                jury -> (double) jury.usage().getInputTokens() + jury.usage().getOutputTokens());
        return measures.entrySet().stream()
                .map(measure -> {
                    double frontier = Figures.mean(
                            usages.stream().filter(JuryUsage::frontier).mapToDouble(measure.getValue()));
                    double compact = Figures.mean(
                            usages.stream().filter(jury -> !jury.frontier()).mapToDouble(measure.getValue()));
                    return new Figures()
                            .put("for_each_criterion", measure.getKey())
                            .put("frontier", frontier)
                            .put("compact", compact)
                            .put("reduction", 1 - fraction(compact, frontier));
                })
                .toList();
    }

    private List<Figures> dissentByLength() {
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
                        .put("mean_severity", dissentRate(half, pool, 1) + 2 * dissentRate(half, pool, 2))
                        .put("split", dissentRate(half, pool, 2)));
            }
        }
        return rows;
    }

    /** Returns the fraction of ballots with this severity of dissent, among those on which the whole jury voted. */
    private static double dissentRate(List<Ballot> ballots, Pool pool, int severity) {
        return fraction(
                ballots.stream()
                        .map(pool.votes)
                        .map(Ballot::dissentSeverity)
                        .filter(found -> found >= 0)
                        .toList(),
                found -> found == severity);
    }

    /** Returns the ballots on which neither jury is tied. */
    private static List<Ballot> withoutTies(List<Ballot> ballots) {
        return ballots.stream()
                .filter(ballot -> ballot.frontierVerdict() != BinaryVote.NOTHING
                        && Ballot.majority(ballot.compact()) != BinaryVote.NOTHING)
                .toList();
    }
}
