using Sweep.Models;
using Sweep.Models.Tables;
using Sweep.Models.Text;
using Sweep.Numerics.Sampling;
using Sweep.Studies.Tables;

namespace Sweep.Studies.Definition;

/// <summary>The table of <c>[sampling]</c>, such as a fit's posterior: each row is one joint draw.</summary>
/// <param name="Inputs">Its columns that name inputs which the study leaves open.</param>
/// <param name="Rows">How many rows it has.</param>
/// <param name="Notes">A sentence for each column that the study overrides, or that nearly names an input.</param>
internal sealed record DrawTable(List<UncertainInput> Inputs, int Rows, List<string> Notes)
{
    /// <param name="section">The section that names the table.</param>
    /// <param name="inputs">The inputs of the model.</param>
    /// <param name="claimOn">Says how the study already gives an input its values, or returns null.</param>
    public static DrawTable Read(TableSection section, ModelInputs inputs, Func<string, string?> claimOn)
    {
        List<string> known = [.. inputs.Names];
        var names = new ColumnNames(known);
        var table = Table.Read(section.Source, names);
        var file = Path.GetFileName(section.Entries["file"]!.Text(""));
        var columns = InputColumns(table, inputs);
        var overridden = columns.Where(column => claimOn(column.Input.Name) is not null).ToList();
        var open = columns.Except(overridden).ToList();
        if (open.Count > SamplingLimits.MaxInputs)
        {
            throw table.Source.Error(
                table.Header.Line, $"there are more uncertain inputs than the limit of {SamplingLimits.MaxInputs}");
        }

        int[] positions = [.. open.Select(column => column.Position)];
        table.DropUnits([.. columns.Select(column => column.Position)]);
        table.CheckShape();
        var numbers = new NumberColumns(table, positions);
        var drawn = Faults.Select(open, column => new UncertainInput(column.Input.Name, null)
        {
            File = file,
            Rows = [.. table.Rows.Select(row => Checked(table, row, numbers.Read(row, column.Position), column.Input))],
        });
        var notes = overridden.ConvertAll(column =>
            $"The draws of {column.Input.Name} in {file} are not used, because it is {claimOn(column.Input.Name)}.");
        foreach (var header in table.Header.Cells.Select(cell => cell.Text).Where(text => inputs.Find(text) is null))
        {
            if (names.Matching(header) is [var near, ..] && !columns.Exists(column => column.Input.Name == known[near]))
            {
                notes.Add($"The column {Spelling.Quote(header)} of {file} is ignored. "
                    + $"If it holds the draws of {known[near]}, spell it as the model does.");
            }
        }

        return new DrawTable(drawn, table.Rows.Count, notes);
    }

    /// <summary>Names must be exact, since a posterior also has outputs, and R0 is not the parameter r0.</summary>
    private static List<(int Position, ModelInput Input)> InputColumns(Table table, ModelInputs inputs)
    {
        var columns = new List<(int Position, ModelInput Input)>();
        foreach (var (position, header) in table.Header.Cells.Index())
        {
            if (inputs.Find(header.Text) is not { } input)
            {
                continue;
            }

            if (columns.Exists(column => column.Input.Name == input.Name))
            {
                throw table.Source.Error(
                    table.Header.Line, $"more than one column is called '{input.Name}'", "keep one of them");
            }

            columns.Add((position, input));
        }

        return columns.Count > 0
            ? columns
            : throw table.Source.Error(
                table.Header.Line, "no column is named after a parameter", "there are " + Spelling.List(inputs.Names));
    }

    private static double Checked(Table table, Row row, double value, ModelInput input)
    {
        if (double.IsNaN(value))
        {
            throw table.Source.Error(
                row.Line, $"this draw has no value of {input.Name}", "fill it in, or remove the row");
        }

        return input.Allows(value) ? value : throw table.Source.Error(row.Line, input.Refusal(value));
    }
}
