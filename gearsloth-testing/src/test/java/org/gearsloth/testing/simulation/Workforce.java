package org.gearsloth.testing.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import org.gearsloth.engine.jobs.Assignment;
import org.gearsloth.engine.jobs.Server;
import org.gearsloth.gearman.Priority;
import org.gearsloth.testing.internal.SimulatedGearmand;
import org.gearsloth.testing.internal.SimulatedProcess;

/** The workers. Each takes one job at a time, does as the task's temper says, and is started again if it dies. */
final class Workforce {
    private static final long LONG_RUN = 8000;
    private static final long PROGRESS_EVERY = 400;

    private final Story story;
    private final Site site;
    private final Random random;
    private final Consumer<Run> started;
    private final List<SimulatedProcess> processes = new ArrayList<>();

    Workforce(Story story, Site site, Random random, Consumer<Run> started) {
        this.story = story;
        this.site = site;
        this.random = random;
        this.started = started;
    }

    void hire(Work work) {
        SimulatedProcess process = site.process(work.servers);
        processes.add(process);
        work.freeWorkers++;
        work.workerCameAt = story.now();
        story.note(work + " gets a worker");
        process.serve(work.name, 1, job -> begin(work, process, job));
    }

    void hireForWorkflows() {
        for (String function : List.of(Workflows.STEP, Workflows.STEP, Workflows.HOOK)) {
            SimulatedProcess process = site.process(site.servers);
            processes.add(process);
            process.serve(function, 1, job -> process.after(random.nextInt(300), () -> Workflows.work(job)));
        }
    }

    void cutOne(SimulatedGearmand server) {
        if (!processes.isEmpty()) {
            Simulation.pick(random, processes).cut(server, true);
        }
    }

    /** Keeps a few jobs of another client in the function's queue. */
    void crowd(Work work, SimulatedProcess client) {
        Server server = client.clients().get(0);
        if (work.servers.get(0).jobs().stream()
                        .filter(job -> job.unique().isEmpty() && job.function().equals(work.name))
                        .count()
                < 3) {
            server.submit(Server.Order.background(work.name, new byte[0], "", Priority.NORMAL));
        }
        client.after(200, () -> crowd(work, client));
    }

    private void begin(Work work, SimulatedProcess process, Assignment job) {
        work.freeWorkers--;
        work.starts.add(story.now());
        long length = random.nextInt(work.longestRun / 3, work.longestRun + 1);
        Life life = story.ofJob(job.unique());
        if (life == null) {
            process.after(length, () -> {
                work.freeWorkers++;
                job.complete(new byte[0]);
            });
            return;
        }
        Run run = new Run(life, job.unique(), story.now());
        story.note(life + " starts, in delivery " + run.delivery());
        started.accept(run);
        boolean first = life.runs.isEmpty();
        life.runs.add(run);
        life.taken.computeIfAbsent(run.job, unique -> new ArrayList<>());
        work.running.add(run);
        sign(run);
        TaskPlan.Temper temper = life.plan.temper();
        if (temper == TaskPlan.Temper.RUNS_LONG) {
            length = first ? random.nextLong(LONG_RUN / 2, LONG_RUN + 2000) : length;
            report(process, job, run);
        } else if (first && (temper == TaskPlan.Temper.OVERRUNS_ONCE || temper == TaskPlan.Temper.HANGS_ONCE)) {
            length = life.plan.timeout() + random.nextInt(3000);
        }
        process.after(length, () -> finish(process, job, run, end(temper, first)));
    }

    private static Run.End end(TaskPlan.Temper temper, boolean first) {
        return switch (temper) {
            case FAILS_ONCE -> first ? Run.End.FAILED : Run.End.SUCCEEDED;
            case ALWAYS_FAILS -> Run.End.FAILED;
            case KILLS_ONE_WORKER, HANGS_ONCE -> first ? Run.End.DROPPED : Run.End.SUCCEEDED;
            case KILLS_EVERY_WORKER -> Run.End.DROPPED;
            case SNOOZES_ONCE -> first ? Run.End.SNOOZED : Run.End.SUCCEEDED;
            case GIVES_UP -> Run.End.GAVE_UP;
            default -> Run.End.SUCCEEDED;
        };
    }

    private void report(SimulatedProcess process, Assignment job, Run run) {
        process.after(PROGRESS_EVERY, () -> {
            if (run.end == null) {
                job.sendStatus(1, 2);
                sign(run);
                report(process, job, run);
            }
        });
    }

    private void sign(Run run) {
        run.lastSign = story.now();
        run.life.readyAt = run.lastSign + run.life.plan.timeout() + run.life.plan.longestWait();
    }

    private void finish(SimulatedProcess process, Assignment job, Run run, Run.End end) {
        Life life = run.life;
        story.note(life + " " + end);
        run.end = end;
        run.endedAt = story.now();

        life.work().running.remove(run);
        if (!run.hasOverrun(story.now()) && run == life.lastRun()) {
            long wait =
                    end == Run.End.SNOOZED ? TaskPlan.SNOOZE : end == Run.End.SUCCEEDED ? 0 : life.plan.longestWait();
            life.readyAt = story.now() + wait + (end == Run.End.DROPPED ? 400 : 0);
        }
        switch (end) {
            case SUCCEEDED -> job.complete("done".getBytes(UTF_8));
            case FAILED -> job.fail("on purpose");
            case SNOOZED -> job.complete(steering("\"snooze\":" + TaskPlan.SNOOZE / 1000.0));
            case GAVE_UP -> job.complete(steering("\"give_up\":\"on purpose\""));
            default -> {
                process.kill();
                processes.remove(process);
                story.time.after(random.nextInt(20, 1200), () -> hire(life.work()));
                return;
            }
        }
        life.work().freeWorkers++;
    }

    private static byte[] steering(String order) {
        return ("{\"gearsloth\":{" + order + "}}").getBytes(UTF_8);
    }
}
