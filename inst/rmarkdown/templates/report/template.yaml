name: Ratio chart report
description: From past samples and today's export to a verdict.
create_dir: false
