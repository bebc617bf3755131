package dev.venire.llm.resend;

import dev.venire.llm.call.FaultDetail;
import dev.venire.llm.call.FaultDetail.Overflow;
import java.util.List;
import java.util.OptionalInt;

/**
 * Finds an output cap that fits beside a prompt, from the errors that larger caps got. It takes the provider's figures
 * where there are any, and otherwise halves the cap, so it always ends.
 *
 * @param minCap the smallest cap that is worth a call
 */
public record OutputCapFitter(int minCap) {
    /** About the tokens of a short reason and a verdict. */
    public static final int MIN_REPLY_TOKENS = 64;

    /** Some servers also reject a call that fills the context exactly. */
    private static final int MARGIN_TOKENS = 8;

    /** Figures that were wrong this often are no longer believed. */
    private static final int MAX_STATED_FITS = 3;

    /** Whether the provider has said that some cap would fit. */
    public boolean leavesRoom(Overflow overflow) {
        return overflow instanceof FaultDetail.RoomForOutput room && room.tokens() >= minCap;
    }

    /**
     * The cap to try next. It is empty if the prompt itself is too long.
     *
     * @param earlier what the earlier attempts at this call were told
     */
    public OptionalInt nextCap(int cap, Overflow overflow, List<Overflow> earlier) {
        int room = cap - 1;
        if (overflow instanceof FaultDetail.RoomForOutput stated) {
            room = stated.tokens();
        } else if (overflow instanceof FaultDetail.ExcessTokens excess) {
            // An excess that a smaller cap did not change is all in the prompt.
            room = earlier.contains(excess) ? 0 : cap - excess.tokens();
        }
        if (room < minCap || room >= cap) {
            return OptionalInt.empty();
        }
        // vLLM stops counting a prompt at the first token too many, so an excess of one may be an excess of any size.
        boolean believed = room < cap - 1 && earlier.size() < MAX_STATED_FITS;
        return OptionalInt.of(Math.max(minCap, believed ? room - MARGIN_TOKENS : Math.min(room, cap / 2)));
    }
}
