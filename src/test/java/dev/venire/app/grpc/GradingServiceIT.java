package dev.venire.app.grpc;

import static dev.venire.testing.FakeProvider.verdict;
import static dev.venire.testing.Fixtures.WAR_REQUEST;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.venire.testing.Fixtures;
import dev.venire.testing.StatelessServerTestBase;
import dev.venire.v1.Grade;
import dev.venire.v1.GradeEvent;
import dev.venire.v1.GradeGroupRequest;
import dev.venire.v1.GradeRequest;
import dev.venire.v1.GradingServiceGrpc;
import dev.venire.v1.Submission;
import java.util.Iterator;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The grading service, called by a real gRPC client. */
class GradingServiceIT extends StatelessServerTestBase {
    private final GradingServiceGrpc.GradingServiceBlockingStub grpc =
            GradingServiceGrpc.newBlockingStub(server.channel());

    @Test
    void watchingShowsACriterionWhileAnotherIsStillOpen() {
        CompletableFuture<Void> seen = new CompletableFuture<>();
        provider.answers(call -> verdict("MET").heldUntil(seen));

        Iterator<GradeEvent> events = grpc.watchGrade(Fixtures.parse(WAR_REQUEST.replace("Japan", "Watched")));

        assertThat(events.next().getCriterion().getId()).isEqualTo("year");
        seen.complete(null);
        assertThat(events.next().getCriterion().getId()).isEqualTo("cause");
        assertThat(events.next().getGrade().getScore()).isEqualTo(1);
        assertThat(events.hasNext()).isFalse();
    }

    @Test
    void theLargestGroupIsGradedAndALargerOneRefused() {
        GradeGroupRequest.Builder group = GradeGroupRequest.newBuilder()
                .setPolicy("one")
                .setContract(Fixtures.parse(WAR_REQUEST).getContract());
        IntStream.range(0, 4096)
                .forEach(i -> group.addSubmissionsBuilder().setText("Padding ".repeat(20) + "\nAnswer: " + i));

        List<Grade> grades = grpc.gradeGroup(group.build()).getGradesList();

        assertThat(grades)
                .hasSize(4096)
                .filteredOn(Grade::getPassed)
                .extracting(Grade::getIndex)
                .containsExactly(1945);
        assertThatThrownBy(() -> grpc.gradeGroup(
                        group.addSubmissions(Submission.getDefaultInstance()).build()))
                .hasMessage("INVALID_ARGUMENT: submissions: has 4097 items, and the limit is 4096");
    }

    @Test
    void aFieldFromANewerSchemaIsRefusedOverGrpc() throws Exception {
        GradeRequest.Builder request = Fixtures.parse(WAR_REQUEST).toBuilder();
        request.getContractBuilder().getCriteriaBuilder(1).mergeFrom(new byte[] {(byte) 0xF8, 0x07, 1});

        assertThatThrownBy(() -> grpc.grade(request.build()))
                .hasMessageStartingWith("INVALID_ARGUMENT: contract.criteria[1]: unknown field number 127");
    }
}
