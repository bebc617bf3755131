package dev.venire.support.input;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class UnicodeTest {
    @Test
    void slicesNeverCutACharacterInTwo() {
        assertThat(Unicode.slices("a😀😀b😀", 2)).containsExactly("a😀", "😀", "b", "😀");
    }

    @Test
    void onlyATextThatNeedsMendingIsCopied() {
        String whole = "二 😀";

        assertThat(Unicode.toWellFormed(whole)).isSameAs(whole);
        assertThat(Unicode.stripInvisible(whole)).isSameAs(whole);
        assertThat(Unicode.toWellFormed("\uDE00😀\uD83D")).isEqualTo("\uFFFD😀\uFFFD");
    }
}
