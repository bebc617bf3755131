package dev.venire.offline.tuning;

import dev.venire.rubric.voting.BinaryVote;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * A pattern of votes, and the number of ballots that have it. Fitting and replaying work on patterns, so that identical
 * ballots are processed once.
 *
 * @param votes the compact jury's votes, followed by the frontier jury's
 * @param count the number of ballots
 * @param met whether the frontier jury's verdict is MET
 */
record VotePatternCount(List<BinaryVote> votes, double count, boolean met) {
    /** Groups ballots by their votes. Ballots on which the frontier jury is tied are left out. */
    static List<VotePatternCount> of(List<Ballot> ballots) {
        return merged(ballots.stream()
                .filter(ballot -> ballot.frontierVerdict() != BinaryVote.NOTHING)
                .map(ballot -> new VotePatternCount(ballot.votes(), 1, ballot.frontierVerdict() == BinaryVote.MET)));
    }

    static List<VotePatternCount> merged(Stream<VotePatternCount> patterns) {
        return List.copyOf(patterns.collect(Collectors.toMap(
                        pattern -> List.of(pattern.votes, pattern.met),
                        pattern -> pattern,
                        (one, other) -> new VotePatternCount(one.votes, one.count + other.count, one.met),
                        LinkedHashMap::new))
                .values());
    }
}
