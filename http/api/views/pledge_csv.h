#pragma once

#include "http/api/views/pledge_audit.h"

namespace troth::http {

inline constexpr std::string_view kPledgeCsvHeading =
    "time,run,call,site,id,kind,state,reason,source,deadline,args,value,history\r\n";

void append_csv_row(std::string& out, const PledgeAudit& audit);
// Quoted as RFC 4180 has it. What a spreadsheet would take for a formula gets an apostrophe first.
void append_csv_cell(std::string& out, std::string_view text);

}  // namespace troth::http
