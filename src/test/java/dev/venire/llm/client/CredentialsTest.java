package dev.venire.llm.client;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.venire.testing.FakeProvider;
import dev.venire.testing.FakeProvider.Answer;
import dev.venire.testing.FakeProvider.Call;
import dev.venire.testing.Fixtures;
import dev.venire.testing.NetworkTestBase;
import dev.venire.v1.Failure.Kind;
import dev.venire.v1.Grade;
import io.vertx.core.MultiMap;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Key files and extra headers, and how their secrets are kept out of messages. */
class CredentialsTest extends NetworkTestBase {
    private static final Answer MET = FakeProvider.verdict("MET");

    @Test
    void aSwappedLinkIsFollowed() throws IOException {
        Files.createSymbolicLink(folder.resolve("token"), Fixtures.write(folder.resolve("v1"), "\uFEFFfirst\r\n"));
        start(provider.url(), "api-key-file: token", Map.of());
        nextFailure();
        assertThat(keyOf(provider.received().get(0))).isEqualTo("first");

        Path link = Files.createSymbolicLink(folder.resolve("link"), Fixtures.write(folder.resolve("v2"), "second\n"));
        Files.move(link, folder.resolve("token"), StandardCopyOption.ATOMIC_MOVE);

        eventually(() -> {
            provider.answersInOrder(MET);
            nextFailure();
            assertThat(provider.received()).extracting(CredentialsTest::keyOf).containsExactly("second");
        });
    }

    @ParameterizedTest
    @CsvSource({"401, 1", "403, 1", "401, 300"})
    void anExpiredTokenLosesNoGrade(int status, int renewalDelayMs) {
        startWithKeyFile("first");
        nextFailure();
        provider.answers(call -> {
            if (keyOf(call).equals("second")) {
                return MET;
            }
            if (provider.calls.get() == 1) {
                FakeProvider.VERTX.setTimer(renewalDelayMs, timer -> writeKey("second"));
            }
            return FakeProvider.error(status, "The token has expired");
        });

        assertThat(gradeConcurrently("default", 20)).allMatch(Grade::getPassed);
    }

    @Test
    void aLockOutEndsWhenTheKeyChanges() {
        startWithKeyFile("wrong");
        provider.answers(call -> keyOf(call).equals("right") ? MET : FakeProvider.error(401, "No"));
        nextFailure();
        nextFailure();
        assertThat(nextFailure().getMessage()).contains("providers.fake.api-key-file");
        assertThat(provider.calls).hasValue(2);

        writeKey("right");

        // The lock-out alone would last for 30 s.
        await().atMost(TIMEOUT.dividedBy(2))
                .until(() -> nextFailure().getMessage().isEmpty());
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void aFileThatIsMissingOrEmptyKeepsTheLastKey(boolean missing) throws IOException {
        startWithKeyFile("first");
        writeKey("\n");
        if (missing) {
            Files.delete(folder.resolve("token"));
        }
        // The rejection makes it read the file.
        provider.answersInOrder(FakeProvider.error(401, "No"), MET);

        assertThat(nextFailure().getKind()).isEqualTo(Kind.BAD_KEY);
        assertThat(nextFailure().getMessage()).isEmpty();
        assertThat(provider.received()).extracting(CredentialsTest::keyOf).containsExactly("first", "first");
    }

    @Test
    void anOldKeyIsRedactedToo() {
        startWithKeyFile("the-old-token");
        provider.answers(call -> {
            writeKey("the-new-token");
            return FakeProvider.error(401, "the-old-token is not the-new-token");
        });

        assertThat(nextFailure().getMessage()).contains("HTTP 401: [key] is not [key]");
        assertThat(provider.calls).hasValue(2);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "abc/defgh+ijklm/nopqr=",
                "abc%2Fdefgh%2Bijklm%2Fnopqr%3D",
                "abc\\/defgh+ijklm\\/nopqr=",
                "abc/defgh+ijk",
                "in-header",
                "in%20the%20query",
                "in the query"
            })
    void anEchoedSecretIsRedactedInAnySpelling(String echo) {
        provider.answersInOrder(FakeProvider.error(401, "Got " + echo + "; wanted v2"));
        start(
                provider.url() + "?code=in%20the%20query",
                "api-key-env: KEY, headers: {X-Auth: 'Token ${OTHER}', X-Version: v2}",
                Map.of("KEY", "abc/defgh+ijklm/nopqr=", "OTHER", "in-header"));

        assertThat(nextFailure().getMessage()).contains("Got [key]; wanted v2");
    }

    @Test
    void aKeyThatAReplyEchoesReachesNoTrace() {
        provider.answersInOrder(FakeProvider.text("{\"reason\": \"Sent " + KEY + "\", \"verdict\": \"MET\"}"));
        start(provider.url(), "api-key-env: KEY", Map.of("KEY", KEY));

        assertThat(grade("default", "text").toString()).contains("Sent [key]").doesNotContain(KEY);
    }

    @Test
    void headersReplaceOursInAnyCase() {
        start(
                provider.url(),
                "headers: {USER-AGENT: mine, Host: model.test, Authorization: 'Basic ${LOGIN}', X-Version: 1.10}",
                Map.of("LOGIN", "a$1b\n"));
        nextFailure();

        MultiMap sent = provider.received().get(0).headers();
        assertThat(sent.getAll("user-agent")).containsExactly("mine");
        assertThat(sent.getAll("host")).containsExactly("model.test");
        assertThat(sent.getAll("authorization")).containsExactly("Basic a$1b");
        assertThat(sent.getAll("x-version")).containsExactly("1.10");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '~', textBlock = """
            api-key-env: KEY, headers: {AUTHORIZATION: secret} | headers.AUTHORIZATION: would replace the key from api-key-env
            headers: {X-Auth: '${ABSENT}'}                     | headers.X-Auth: the variable ABSENT is not set
            headers: {X-Auth: '${LINES}'}                      | the variable LINES contains characters
            api-key-file: absent                               | absent cannot be read: no such file
            api-key-file: sk-secret                            | api-key-file: the file that it names cannot be read
            api-key-file: venire.yaml                          | must hold only the key
            api-key-file: .                                    | is not a regular file
            """)
    void aMistakeIsFoundBeforeAnyCall(String settings, String message) {
        assertThatThrownBy(() -> setup(provider.url(), settings, Map.of("KEY", KEY, "LINES", "secret\nX: y")))
                .hasMessageContaining(message)
                .hasMessageNotContaining("secret");
    }

    private void startWithKeyFile(String key) {
        writeKey(key);
        start(provider.url(), "api-key-file: token", Map.of());
    }

    /** The file is replaced in one step, so that no read finds it half written. */
    private void writeKey(String key) {
        Fixtures.write(folder.resolve("next"), key)
                .toFile()
                .renameTo(folder.resolve("token").toFile());
    }

    private static String keyOf(Call call) {
        return call.headers().get("authorization").substring("Bearer ".length());
    }
}
