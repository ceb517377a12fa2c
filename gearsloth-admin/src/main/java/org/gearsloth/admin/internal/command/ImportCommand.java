package org.gearsloth.admin.internal.command;

import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import org.gearsloth.admin.internal.check.Words;
import org.gearsloth.admin.internal.transfer.Importer;
import org.gearsloth.admin.internal.transfer.Item;
import org.gearsloth.admin.internal.transfer.ItemLines;
import org.gearsloth.engine.cluster.Ledgers;
import org.gearsloth.engine.config.UsageException;
import org.gearsloth.engine.ledger.Ledger;
import org.gearsloth.engine.ledger.StoreLedger;
import org.gearsloth.engine.storage.TaskTable;
import org.gearsloth.store.StoreException;
import org.gearsloth.task.internal.input.BadInputException;

/** Adds an export to the store. */
final class ImportCommand implements Command {
    @Override
    public String usage() {
        return """
                Usage: gearsloth import FILE [OPTION]...

                Add what 'gearsloth export' wrote to the store, and set the store up if it is new. - is standard input.
                What the store has already stays as it is, so an import can be repeated.
                """;
    }

    @Override
    public int maxOperands() {
        return 1;
    }

    @Override
    public Exit run(List<String> operands, Session session) {
        if (operands.isEmpty()) {
            throw new UsageException("give a file, or - for standard input");
        }
        try (InputStream in = operands.get(0).equals("-") ? System.in : new FileInputStream(operands.get(0))) {
            ItemLines lines = new ItemLines(in, session.config().maxTaskBytes());
            return load(lines, new Importer(prepare(session), session.terminal::complain), session);
        } catch (IOException e) {
            throw Exit.FAILED.because("cannot read " + e.getMessage());
        }
    }

    /** The session's own opening then refuses a store that would not outlive this process. */
    private static List<StoreLedger> prepare(Session session) {
        try (Ledger ledger =
                Ledgers.open(session.config().db(), session.config().dbopt(), session.clock, true)) {
            ledger.stores().forEach(StoreLedger::paused);
        }
        List<StoreLedger> stores = session.ledger().stores();
        stores.forEach(StoreLedger::paused);
        return stores;
    }

    private static Exit load(ItemLines lines, Importer importer, Session session) {
        Exit exit;
        try {
            exit = read(lines, importer, session.terminal);
            importer.flush();
        } catch (StoreException e) {
            session.terminal.complain(e.getMessage());
            exit = Exit.PARTIAL;
        }
        if (exit == Exit.PARTIAL) {
            session.terminal.complain("the import stopped. Once that is mended, run it again.");
        }
        session.answer(
                importer.added()
                        .json()
                        .putObject("present", importer.present().json())
                        .putObject("left_out", importer.leftOut().json()),
                "Imported " + importer.added() + "."
                        + (importer.present().isEmpty() ? "" : " Already there: " + importer.present() + ".")
                        + (importer.leftOut().isEmpty() ? "" : " Left out: " + importer.leftOut() + "."));
        return importer.leftOut().isEmpty() ? exit : Exit.PARTIAL;
    }

    /** What comes before a bad line is kept: it may be all that is left of a backup. */
    private static Exit read(ItemLines lines, Importer importer, Terminal terminal) {
        try {
            long count = 0;
            for (Item item; (item = lines.next()) != null; ) {
                importer.add(item);
                if (++count % TaskTable.BATCH_ROWS == 0) {
                    terminal.progress("Read " + Words.count(count, "line") + ", and imported " + importer.added());
                }
            }
            return Exit.OK;
        } catch (BadInputException | IOException e) {
            terminal.complain(e.getMessage());
            return Exit.PARTIAL;
        }
    }
}
