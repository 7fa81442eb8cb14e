"""One invented sheet in each of the header conventions that commissions prescribe."""

from datetime import date

import pytest

from tariffbook.model.sheet import AppliesTo
from tests.extract.identity.layout import BODY, split

MAY, APRIL = date(2021, 5, 1), date(2021, 4, 2)
USUAL = {"effective": MAY, "title": "farm service"}
CONVENTIONS = {
    "code in a field under the title": (
        """
        Tern Lake Power Company >> TWELFTH REVISED SHEET NO. 6.040
        >> CANCELS ELEVENTH REVISED SHEET NO. 6.040

        ^FARM SERVICE

        RATE SCHEDULE: FS-1

        BODY
        ~~~
        ^Continued to Sheet No. 6.041
        ISSUED BY: The President >> DATE EFFECTIVE: May 1, 2021
        """,
        {"number": "6.040", "revision": 12, "cancels": 11, "schedule": "FS-1"},
    ),
    "outline numbers and a revision in words": (
        """
        ^Tariff for Retail Delivery Service
        ^Tern Lake Power Company
        4.1.1 Delivery System Charges >> Sheet: 1.3
        Applicable: Entire Certified Service Area >> Page 1 of 2
        Effective Date: May 1, 2021 >> Revision: Nine

        4.1.1.1.3 Farm Service

        BODY
        ~~~
        ^71
        """,
        {"number": "1.3", "revision": 9, "schedule": None, "folio": 1},
    ),
    "revision in the footer": (
        """
        Chapter 4: Company Specific Items >> Sheet No. 4.2
        >> Page 1 of 3
        Tern Lake Power Company
        Applicable: Entire Service Area >> TLP 8017

        4.1.1.2 FARM SERVICE

        BODY
        ~~~
        Revision Number: 17th >> Effective: 5/1/21
        """,
        {"number": "4.2", "revision": 17},
    ),
    "all of it in the footer": (
        """
        ^TERN LAKE POWER COMPANY

        ^SCHEDULE NO. 07
        ^FARM SERVICE

        BODY
        ~~~
        Section Number    1 >> Revision Number    13
        Sheet Number    9.0 >> Effective with bills issued on or
        Page    1 of 3 >> after May 1, 2021
        """,
        {
            "number": "9.0",
            "revision": 13,
            "schedule": "07",
            "book": "section 1",
            "applies_to": AppliesTo.BILLS,
        },
    ),
    "supplement": (
        """
        >> SUPPLEMENT NO. 31
        >> TO ELECTRIC - PA. P.U.C. NO. 12
        TERN LAKE POWER COMPANY >> FOURTH REVISED PAGE NO. 44
        >> CANCELLING THIRD REVISED PAGE NO. 44

        ^RATE FS - FARM SERVICE

        BODY
        ~~~
        ISSUED: APRIL 2, 2021 >> EFFECTIVE: MAY 1, 2021
        """,
        {"number": "44", "revision": 4, "cancels": 3, "schedule": "FS", "issued": APRIL, "book": "electric"},
    ),
    "boxed form": (
        """
        TERN LAKE POWER COMPANY          ELECTRIC SERVICE

        MO.P.S.C. SCHEDULE NO.    4             6th Revised       SHEET NO.    52.1
        CANCELLING MO.P.S.C. SCHEDULE NO.    4     5th Revised    SHEET NO.    52.1
        APPLYING TO          MISSOURI SERVICE AREA

        ^SERVICE CLASSIFICATION NO. 8(M)
        ^FARM SERVICE

        BODY
        ~~~
        DATE OF ISSUE     April 2, 2021              DATE EFFECTIVE     May 1, 2021
        ISSUED BY      The Officer           President          Tern Lake, Missouri
                       NAME OF OFFICER       TITLE              ADDRESS
        """,
        {"number": "52.1", "revision": 6, "cancels": 5, "schedule": "8(M)", "issued": APRIL},
    ),
    "form with captions under its blanks": (
        """
        THE STATE CORPORATION COMMISSION OF KANSAS
        TERN LAKE POWER COMPANY >> SCHEDULE     FS
        (Name of Issuing Utility)
        >> Replacing Schedule    FS    Sheet    1
        ENTIRE SERVICE AREA
        (Territory to which schedule is applicable) >> which was filed    June 3, 2016
        No supplement or separate understanding
        shall modify the tariff as shown hereon. >> Sheet 1 of 2 Sheets

        ^FARM SERVICE

        BODY
        ~~~
        Issued        April      2      2021
                      Month      Day    Year
        Effective     May        1      2021
                      Month      Day    Year
        By    The President
        """,
        {"schedule": "FS", "issued": APRIL, "number": None},
    ),
    "form with a territory box": (
        """
        >> FOR All Counties Served
        >> Community, Town or City
        >> P.S.C. KY. NO. 9
        >> 3rd Revised SHEET NO. 21
        Tern Lake Power Company >> CANCELLING P.S.C. KY. NO. 9
        (Name of Utility) >> 2nd Revised SHEET NO. 21

        ^CLASSIFICATION OF SERVICE
        SCHEDULE 3 - FARM SERVICE >> RATE PER UNIT

        BODY
        ~~~
        DATE OF ISSUE    April 2, 2021
                         Month / Date / Year
        DATE EFFECTIVE    May 1, 2021
                         Month / Date / Year
        ISSUED BY    /s/ The Manager
        TITLE    General Manager
        BY AUTHORITY OF ORDER OF THE PUBLIC SERVICE COMMISSION
        IN CASE NO.    2020-00771    DATED    March 29, 2021
        """,
        {
            "number": "21",
            "revision": 3,
            "cancels": 2,
            "schedule": "3",
            "docket": "2020-00771",
            "issued": APRIL,
        },
    ),
    "revision of a sheet": (
        """
        >> 28th Revision of Sheet No. 29
        >> Canceling 27th Revision
        WN U-14 >> of Sheet No. 29

        ^TERN LAKE POWER COMPANY
        ^Electric Tariff G

        ^SCHEDULE 29
        ^FARM SERVICE

        BODY
        ~~~
        Issued: April 2, 2021 >> Effective: May 1, 2021
        Advice No.: 2021-09
        ^Issued By Tern Lake Power Company
        By: >> Title: Director, Regulatory Affairs
        """,
        {"number": "29", "revision": 28, "cancels": 27, "schedule": "29"},
    ),
    "title above, sheet below": (
        """
        TERN LAKE POWER COMPANY >> OREGON
        >> SCHEDULE 41
        FARM SERVICE
        DELIVERY SERVICE >> Page 1

        BODY
        ~~~
        ^(continued)
        P.U.C. OR No. 22 >> Third Revision of Sheet No. 41-1
        >> Canceling Second Revision of Sheet No. 41-1
        Issued April 2, 2021 >> Effective for service on and after May 1, 2021
        The Vice President, Regulation >> Advice No. 21-004
        """,
        {"number": "41-1", "revision": 3, "schedule": "41", "title": "farm service delivery service"},
    ),
    "volume and amendment": (
        """
        >> Volume 8 - Electric Rates
        >> Revision 5 Sheet 37
        TERN LAKE POWER COMPANY >> Replaces Revision 4 Sheet 37
        >> Amendment No. 212 Rate Schedule Fg 1

        ^FARM SERVICE

        BODY
        ~~~
        Issued: 4-2-21
        Effective: For service furnished on and after 5-1-21
        PSCW Authorization: Docket No. 77-UR-104 Order dated 3-30-21
        """,
        {"number": "37", "revision": 5, "cancels": 4, "schedule": "Fg 1", "applies_to": AppliesTo.SERVICE},
    ),
    "municipal rate file": (
        """
        RATE FILE >> Sheet No. 1 of 1
        >> Schedule No. Fg-1
        Public Service Commission of Wisconsin >> Amendment No. 48
        Tern Lake Power Company

        ^Farm Service

        BODY
        ~~~
        EFFECTIVE: May 1, 2021
        PSCW AUTHORIZATION: 9910-ER-103
        """,
        {"number": None, "schedule": "Fg-1"},
    ),
    "sections": (
        """
        Tern Lake Power Company, a Minnesota corporation
        Tern Lake, Minnesota 55999
        MINNESOTA ELECTRIC RATE BOOK - MPUC NO. 3

        FARM SERVICE >> Section No. 5
        RATE CODE F01, F02 >> 19th Revised Sheet No. 8

        BODY
        ~~~
        ^(Continued on Sheet No. 5-9)
        Date Filed: 04-02-21        By: The Officer >> Effective Date: 05-01-21
        ^President of Tern Lake Power Company, a Minnesota corporation
        Docket No. E999/GR-20-311 >> Order Date: 04-20-21
        """,
        {
            "number": "8",
            "revision": 19,
            "book": "electric section 5",
            "docket": "E999/GR-20-311",
            "issued": APRIL,
        },
    ),
    "a tariff number for each schedule": (
        """
        TERN LAKE POWER COMPANY >> M.D.P.U. No. 412
        >> Canceling M.D.P.U. No. 377
        >> Sheet 1

        ^FARM SERVICE
        ^RATE F-1

        BODY
        ~~~
        Issued by: The President >> Filed: April 2, 2021
        >> Effective: May 1, 2021
        """,
        {"number": "412", "cancels_number": "377", "folio": 1, "schedule": "F-1"},
    ),
    "code in the running head": (
        """
        NHPUC NO. 6 - ELECTRICITY DELIVERY >> 2nd Revised Page 58
        TERN LAKE POWER COMPANY >> Superseding 1st Revised Page 58
        >> Rate F

        ^FARM SERVICE RATE F

        BODY
        ~~~
        Issued:     April 2, 2021 >> Issued by: The President
        Effective:  May 1, 2021 >> Title: President
        """,
        {"number": "58", "revision": 2, "schedule": "F"},
    ),
    "leaves named for a state": (
        """
        Tern Lake Power Company >> Electricity No. 3
        >> North Carolina Thirty-Second Revised Leaf No. 17
        >> Superseding North Carolina Thirty-First Revised Leaf No. 17

        ^SCHEDULE FS (NC)
        ^FARM SERVICE

        BODY
        ~~~
        North Carolina Thirty-Second Revised Leaf No. 17
        Effective for service rendered on and after May 1, 2021
        NCUC Docket No. E-99, Sub 412, Order dated April 9, 2021
        ^Page 1 of 2
        """,
        {"number": "17", "revision": 32, "cancels": 31, "schedule": "FS", "docket": "E-99, Sub 412"},
    ),
    "a superseded filing in the footer": (
        """
        Tern Lake Power Company

        ^Schedule 9
        ^FARM SERVICE

        BODY
        ~~~
        ^(Continued)
        Filed 04-02-21                  Superseding Filing Effective For Usage On and
        Electric-Virginia               After 06-01-19. This Filing Effective For
                                        Usage On and After 05-01-21.
        """,
        {"number": None, "schedule": "9", "issued": APRIL, "applies_to": AppliesTo.SERVICE},
    ),
    "a commission number in the footer": (
        """
        ^RATE SCHEDULE F-XS
        ^FARM SERVICE

        BODY
        ~~~
        TERN LAKE POWER COMPANY >> A.C.C. No. 7120
        Tern Lake, Arizona >> Canceling A.C.C. No. 7004
        Filed by: The Manager >> Rate Schedule F-XS
        Title: Manager, Regulation >> Revision No. 3
        Original Effective Date: June 9, 2012 >> Effective: May 1, 2021 in Decision No. 70123
        ^Page 1 of 3
        """,
        {"revision": 3, "schedule": "F-XS", "order": "70123"},
    ),
    "a cancelled tariff beside the sheet": (
        """
        TERN LAKE POWER COMPANY
        P.O. Box 77
        Tern Lake, NV 89999
        Tariff No. 2-B
        cancels >> 33rd Revised    PUCN Sheet No.    14
        Tariff No. 2-A (withdrawn) >> Cancelling    32nd Revised    PUCN Sheet No.    14

        ^SCHEDULE FS
        ^FARM SERVICE

        BODY
        ~~~
        Issued:    04-02-21
        >> Issued By:
        Effective:    05-01-21 >> The Vice President
        Advice No.:    311
        """,
        {"number": "14", "revision": 33, "cancels": 32, "schedule": "FS"},
    ),
    "fields in a box": (
        """
        ^ARKANSAS PUBLIC SERVICE COMMISSION
        4th Revised        Sheet No. 7.1        Schedule Sheet 1 of 2
        Replacing: 3rd Revised        Sheet No. 7.1
        Tern Lake Power Company
        Name of Company
        Kind of Service: Electric        Class of Service: Agricultural >> Docket No.: 20-061-U
        Part III. Rate Schedule No. 7 >> Order No.: 11
        Title: Farm Service (FS) >> Effective: 5/1/21

        BODY
        """,
        {
            "number": "7.1",
            "revision": 4,
            "cancels": 3,
            "schedule": "7",
            "order": "11",
            "title": "farm service (fs)",
        },
    ),
    "captions over their values": (
        """
        Tern Lake Power Company
        RATE FS
        FARM SERVICE

        PAGE                 EFFECTIVE DATE                REVISION
        1 of 2               May, 2021 Billings            Eleventh

        BODY
        """,
        {"number": None, "revision": 11, "schedule": "FS", "applies_to": AppliesTo.BILLS},
    ),
    "the old sheet on the left": (
        """
        Superseding Revised Sheet No. 62 >> REVISED SHEET NO. 62
        Effective March 1, 2017 >> Effective May 1, 2021

        ^SCHEDULE F
        ^FARM SERVICE

        BODY
        ~~~
        ^TERN LAKE POWER COMPANY
        Docket No. 2019-0412; Order No. 31007 dated April 2, 2021
        """,
        {"number": "62", "schedule": "F", "docket": "2019-0412"},
    ),
    "a page number in the running head": (
        """
        Tern Lake Power Company - Electric >> 47

        ^FARM SERVICE - ELECTRIC
        ^SCHEDULE F

        BODY
        ~~~
        P. S. C. Md. - E-4 (Suppl. 212) >> Filed 04/02/21 - Effective 05/01/21
        """,
        {"number": "47", "schedule": "F", "issued": APRIL, "title": "farm service - electric"},
    ),
    "a distributor's schedule": (
        """
        ^TERN LAKE POWER COMPANY

        ^FARM SERVICE--SCHEDULE FS
        ^(May 2021)

        BODY
        """,
        {"number": None, "schedule": "FS"},
    ),
    "an ordinance in the footer": (
        """
        ^Tern Lake Power Company

        ^FARM SERVICE
        ^SCHEDULE A-4

        BODY
        ~~~
        Ordinance No. 20114 >> Effective: May 1, 2021
        """,
        {"number": None, "schedule": "A-4", "order": "20114"},
    ),
    "a serial for each revision": (
        """
        Tern Lake Power Company >> Revised    Cal. P.U.C. Sheet No.    1877-W
        Tern Lake, California >> Canceling    Original    Cal. P.U.C. Sheet No.    1702-W

        ^Schedule No. TL-3
        ^FARM SERVICE

        BODY
        ~~~
        (To be inserted by utility)        Issued By >> (To be inserted by Cal. P.U.C.)
        Advice Letter No.    412           The Officer >> Date Filed    04/02/2021
        Decision No.    20-11-031          President >> Effective    05/01/2021
        """,
        {
            "number": "1877-W",
            "revision": None,
            "cancels_number": "1702-W",
            "book": "water",
            "order": "20-11-031",
        },
    ),
    "a date that wraps beside the officer's name": (
        """
        Tern Lake Power Company >> Section 9.04
        >> Page 1 of 2
        >> Twelfth Revision

        ^FARM SERVICE

        BODY
        ~~~
        MINNESOTA PUBLIC >> EFFECTIVE with bills rendered on
        UTILITIES COMMISSION            The Officer >> and after May 1, 2021,
        Docket No. E-999/GR-20-311 >> in Minnesota
        """,
        {"revision": 12, "applies_to": AppliesTo.BILLS},
    ),
    "a page number beside a sheet number": (
        """
        SECTION III RATE SCHEDULES >> Page 8.1

        TERN LAKE POWER COMPANY >> Sheet No.: 12
        Electric Service >> Effective Date: Service on and after 5-1-21
        >> Revision No.: 9
        >> Supersedes: FS Effective 7-1-16
        SCHEDULE FS >> Schedule Consists of: One Sheet

        ^FARM SERVICE

        BODY
        """,
        {"number": "12", "revision": 9, "schedule": "FS", "book": "section III"},
    ),
    "a jurisdiction's label over the title": (
        """
        Tern Lake Power Company >> Eighth Revised Page No. F-2

        DC - F

        ^FARM SERVICE
        ^RATE SCHEDULE (F)

        BODY
        ~~~
        Date of Filing, April 2, 2021 >> Date Effective:    Usage on and
        >> after May 1, 2021
        ^12 Ninth Street, NW
        """,
        {"number": "F-2", "schedule": "F", "issued": APRIL, "applies_to": AppliesTo.SERVICE},
    ),
    "a code on a line of its own": (
        """
        ^TERN LAKE POWER COMPANY
        ^F-47
        ^FARM SERVICE
        ^Effective: May 2021 Billing Cycle
        ^Supersedes: April 2016 Billing Cycle

        BODY
        """,
        {"number": None, "schedule": "F-47", "applies_to": AppliesTo.BILLS},
    ),
    "a rate number": (
        """
        ^TERN LAKE POWER COMPANY
        ^9TH REVISED RATE NO. 10A
        ^CANCELING 8TH REVISED RATE NO. 10A

        FARM SERVICE >> Page 1 of 3

        BODY
        ~~~
        >> EFFECTIVE
        >> MAY 1 2021
        >> Advice Notice No. 511
        """,
        {"number": "10A", "revision": 9, "schedule": "10A"},
    ),
}


@pytest.mark.parametrize("name", CONVENTIONS)
def test_the_identity_is_read_and_only_the_text_is_left(name):
    text, fields = CONVENTIONS[name]
    result = split(text)
    (sheet,) = result.sheets
    wanted = USUAL | fields
    got = {field: getattr(sheet, field) for field in wanted} | {"title": (sheet.title or "").lower()}
    assert got == wanted
    assert sheet.text.split() == BODY.split()
    assert result.utility.lower() == "tern lake power company"
