package dev.venire.offline.tuning;

import dev.venire.rubric.voting.BinaryVote;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * All the ballots on which everyone voted alike.
 *
 * @param votes those of the compact jury's seats, and then the frontier jury's
 * @param met whether the frontier jury passed them
 */
record VotePatternCount(List<BinaryVote> votes, double size, boolean met) {
    /** Ballots on which the frontier jury is tied are left out. */
    static List<VotePatternCount> of(List<Ballot> ballots) {
        return merged(ballots.stream()
                .filter(ballot -> ballot.reference() != BinaryVote.NOTHING)
                .map(ballot -> new VotePatternCount(ballot.votes(), 1, ballot.reference() == BinaryVote.MET)));
    }

    static List<VotePatternCount> merged(Stream<VotePatternCount> piles) {
        return List.copyOf(piles.collect(Collectors.toMap(
                        pile -> List.of(pile.votes, pile.met),
                        pile -> pile,
                        (one, other) -> new VotePatternCount(one.votes, one.size + other.size, one.met),
                        LinkedHashMap::new))
                .values());
    }
}
