/**
 * Serves clients' requests to submit, look up, cancel and reschedule tasks, whatever carries them. {@code
 * RequestReader} checks a request, {@code TaskOperations} carries it out, and {@code TaskService} does that for many
 * clients at once. The package may use the ledger and the runtime, but knows neither Gearman jobs nor HTTP.
 */
@NullMarked
package org.gearsloth.engine.service;

import org.jspecify.annotations.NullMarked;
