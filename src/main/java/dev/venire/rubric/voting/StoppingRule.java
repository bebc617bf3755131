package dev.venire.rubric.voting;

import static java.util.Objects.requireNonNull;

import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.TunedPolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A tuned policy, worked out for every sequence of votes: how many more to ask for, and how it then ends. */
public final class StoppingRule {
    public static final int FORMAT_VERSION = 1;
    public static final int MAX_STEPS = 7;

    /** The ending is null while further votes could change it, and then at least that many more are needed. */
    private record Node(@Nullable BinaryVote ending, int needed, List<Node> next) {}

    private final TunedPolicy policy;
    private final Node root;

    public StoppingRule(TunedPolicy policy) {
        if (policy.getStepsCount() == 0 || policy.getStepsCount() > MAX_STEPS) {
            throw new InvalidInputException("steps", "needs from 1 to " + MAX_STEPS);
        }
        for (int i = 0; i < policy.getStepsCount(); i++) {
            TunedPolicy.Step step = policy.getSteps(i);
            if (step.getMetCount() != i + 1
                    || step.getUnmetCount() != i + 1
                    || !Stream.of(step.getMetList(), step.getUnmetList(), List.of(step.getBias()))
                            .flatMap(List::stream)
                            .allMatch(Double::isFinite)) {
                throw new InvalidInputException(
                        "steps[" + i + "]",
                        "needs a finite bias, and " + (i + 1) + " finite weights each in met and unmet");
            }
            Predicate<TunedPolicy.Step> clashes = earlier -> earlier.getFrontier() == step.getFrontier()
                    ? earlier.getJudge().equals(step.getJudge())
                    : earlier.getFrontier();
            if (policy.getStepsList().subList(0, i).stream().anyMatch(clashes)) {
                throw new InvalidInputException(
                        "steps[" + i + "]", "asks a judge again, or a compact judge after a frontier one");
            }
        }
        this.policy = policy;
        this.root = grow(new ArrayList<>());
    }

    public TunedPolicy policy() {
        return policy;
    }

    /** How many of the next judges to ask at once. None means that the matter is settled. */
    public int judgesToAsk(List<BinaryVote> votes) {
        return after(votes).needed();
    }

    public BinaryVote ending(List<BinaryVote> votes) {
        return requireNonNull(after(votes).ending());
    }

    private Node after(List<BinaryVote> votes) {
        Node node = root;
        for (int i = 0; i < votes.size() && node.ending() == null; i++) {
            node = node.next().get(votes.get(i).answer());
        }
        return node;
    }

    /** A verdict needs at least one vote for it: judges that all fail must not pass a submission on the base rate. */
    private Node grow(List<BinaryVote> votes) {
        boolean last = votes.size() == policy.getStepsCount();
        if (!votes.isEmpty()) {
            double odds = logOdds(policy.getSteps(votes.size() - 1), votes);
            BinaryVote likely = odds > 0 ? BinaryVote.MET : BinaryVote.UNMET;
            boolean sure = votes.contains(likely)
                    && 1 / (1 + Math.exp(Math.abs(odds)))
                            <= policy.getSteps(votes.size() - 1).getStopBelow();
            if (sure || last) {
                return new Node(sure ? likely : BinaryVote.NOTHING, 0, List.of());
            }
        }
        List<Node> next = new ArrayList<>();
        for (BinaryVote vote : BinaryVote.values()) {
            votes.add(vote);
            next.add(grow(votes));
            votes.remove(votes.size() - 1);
        }
        boolean foregone = next.stream()
                .allMatch(node ->
                        node.ending() != null && node.ending() == next.get(0).ending());
        return foregone
                ? next.get(0)
                : new Node(null, 1 + next.stream().mapToInt(Node::needed).min().orElseThrow(), next);
    }

    private static double logOdds(TunedPolicy.Step step, List<BinaryVote> votes) {
        double odds = step.getBias();
        for (int i = 0; i < votes.size(); i++) {
            odds += votes.get(i) == BinaryVote.MET
                    ? step.getMet(i)
                    : votes.get(i) == BinaryVote.UNMET ? step.getUnmet(i) : 0;
        }
        return odds;
    }
}
