package dev.venire.store;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.google.common.hash.Hashing;
import dev.venire.rubric.contract.CompiledContract;
import dev.venire.store.database.Columns;
import dev.venire.store.grades.Fingerprints;
import dev.venire.testing.Fixtures;
import dev.venire.v1.GradeRequest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Users' databases hold these values. A change to any of them needs a migration, not a new expectation. */
class StoredFormatsTest {
    @Test
    void aRequestKeepsItsFingerprintAndAContractItsHash() {
        GradeRequest request = Fixtures.request("default", "Rayleigh.").toBuilder()
                .mergeFrom(Fixtures.parse("{'metadata':{'b':1,'a':'x'}}"))
                .build();
        String hash = CompiledContract.hashOf(request.getContract());

        assertThat(hash + " " + Fingerprints.of(request, hash))
                .isEqualTo(
                        "5221df07d94631b39d00ebeff6c6fd57e5aa330578f782e3c1b2e76cd61487fb 77cb9108d6e386041036c9573055ee4b08364115c60ab9631cc07f65a40730bb");
        assertThat(Fingerprints.ofSubmission(request)).isEqualTo(-3629649955710388822L);
    }

    @Test
    void aMigrationIsNeverEdited() throws IOException {
        String sql = Files.readString(Path.of("src/main/resources/db/migration/V1__traces_contracts_and_batches.sql"));

        assertThat(Hashing.crc32().hashString(sql, UTF_8)).hasToString("6f959dd0");
    }

    @ParameterizedTest
    @ValueSource(strings = {"\0", "\\0", "\\\0", "\\\\0\0\\", "plain"})
    void textComesBackFromItsColumn(String text) {
        assertThat(Columns.text(text)).doesNotContain("\0");
        assertThat(Columns.decodeText(Columns.text(text))).isEqualTo(text);
    }
}
