/** Files out: {@code grades.jsonl}, from which a run resumes, and the reports and reward files of AsymmetryZero. */
@NullMarked
package dev.venire.offline.results;

import org.jspecify.annotations.NullMarked;
