package dev.venire.rubric.voting;

import static java.util.Objects.requireNonNull;

import dev.venire.support.input.InvalidInputException;
import dev.venire.v1.TunedPolicy;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A tuned policy, expanded into a decision tree. For any sequence of votes, it says how many more judges to ask or, if
 * none, what the decision is.
 */
public final class StoppingRule {
    public static final int FORMAT_VERSION = 1;
    public static final int MAX_STEPS = 7;

    /**
     * A node of the tree, with one child for each {@link BinaryVote}. The decision is null while further votes could
     * change it, and then at least {@code votesNeeded} more are needed.
     */
    private record Node(@Nullable BinaryVote decision, int votesNeeded, List<Node> next) {}

    private final TunedPolicy policy;
    private final Node root;

    public StoppingRule(TunedPolicy policy) {
        if (policy.getStepsCount() == 0 || policy.getStepsCount() > MAX_STEPS) {
            throw new InvalidInputException("steps", "needs from 1 to " + MAX_STEPS + " steps");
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
            Predicate<TunedPolicy.Step> conflicts = earlier -> earlier.getFrontier() == step.getFrontier()
                    ? earlier.getJudge().equals(step.getJudge())
                    : earlier.getFrontier();
            if (policy.getStepsList().subList(0, i).stream().anyMatch(conflicts)) {
                throw new InvalidInputException(
                        "steps[" + i + "]", "asks a judge again, or a compact judge after a frontier one");
            }
        }
        this.policy = policy;
        this.root = buildTree(new ArrayList<>());
    }

    public TunedPolicy policy() {
        return policy;
    }

    /** How many of the next judges to ask at once. Zero means that the decision is settled. */
    public int judgesToAsk(List<BinaryVote> votes) {
        return nodeAfter(votes).votesNeeded();
    }

    public BinaryVote decision(List<BinaryVote> votes) {
        return requireNonNull(nodeAfter(votes).decision());
    }

    private Node nodeAfter(List<BinaryVote> votes) {
        Node node = root;
        for (int i = 0; i < votes.size() && node.decision() == null; i++) {
            node = node.next().get(votes.get(i).answer());
        }
        return node;
    }

    /**
     * Builds the subtree that follows these votes. A verdict needs at least one vote in its favour, so that a
     * submission cannot pass on the base rate alone when every judge fails.
     */
    private Node buildTree(List<BinaryVote> votes) {
        boolean last = votes.size() == policy.getStepsCount();
        if (!votes.isEmpty()) {
            double logOdds = logOdds(policy.getSteps(votes.size() - 1), votes);
            BinaryVote likely = logOdds > 0 ? BinaryVote.MET : BinaryVote.UNMET;
            boolean confident = votes.contains(likely)
                    && 1 / (1 + Math.exp(Math.abs(logOdds)))
                            <= policy.getSteps(votes.size() - 1).getStopBelow();
            if (confident || last) {
                return new Node(confident ? likely : BinaryVote.NOTHING, 0, List.of());
            }
        }
        List<Node> next = new ArrayList<>();
        for (BinaryVote vote : BinaryVote.values()) {
            votes.add(vote);
            next.add(buildTree(votes));
            votes.remove(votes.size() - 1);
        }
        boolean sameDecision = next.stream()
                .allMatch(node -> node.decision() != null
                        && node.decision() == next.get(0).decision());
        return sameDecision
                ? next.get(0)
                : new Node(
                        null,
                        1 + next.stream().mapToInt(Node::votesNeeded).min().orElseThrow(),
                        next);
    }

    private static double logOdds(TunedPolicy.Step step, List<BinaryVote> votes) {
        double logOdds = step.getBias();
        for (int i = 0; i < votes.size(); i++) {
            logOdds += votes.get(i) == BinaryVote.MET
                    ? step.getMet(i)
                    : votes.get(i) == BinaryVote.UNMET ? step.getUnmet(i) : 0;
        }
        return logOdds;
    }
}
